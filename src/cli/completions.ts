import type { Flag } from '../core/flags.js';
import type { Command } from './command.js';
import { HELP } from './flags.js';

/** Each gives a script that completes commands and flags, and leaves all else to the shell's file names. */
export const COMPLETIONS: Record<string, (commands: Command[]) => string> = { bash, zsh, fish };

const flagsOf = (command: Command): Flag[] => [...Object.values(command.flags()).flat(), HELP];
const spellings = ({ long, short }: Flag): string[] => [...(short ? [`-${short}`] : []), `--${long}`];
const takesPath = ({ values }: Flag): boolean => values.some((name) => /FILE|FOLDER/.test(name));
const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

function bash(commands: Command[]): string {
  const cases = commands.map(
    (command) => `      ${command.name}) words='${flagsOf(command).flatMap(spellings).join(' ')}' ;;`,
  );
  return `_sluice() {
  local word=\${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words='${commands.map(({ name }) => name).join(' ')} --help --version'
  elif [[ $word == -* ]]; then
    case \${COMP_WORDS[1]} in
${cases.join('\n')}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _sluice sluice
`;
}

function zsh(commands: Command[]): string {
  const specsOf = (flag: Flag): string[] => {
    const values = flag.values.map((name) => `:${name}:${takesPath(flag) ? '_files' : ' '}`).join('');
    return spellings(flag).map((name) => quoted(`*${name}[${flag.help.replace(/[[\]\\:]/g, '\\$&')}]${values}`));
  };
  const cases = commands.map(
    (command) =>
      `    ${command.name}) _arguments -S \\\n${flagsOf(command)
        .flatMap(specsOf)
        .map((spec) => `      ${spec} \\\n`)
        .join('')}      '*:file:_files' ;;`,
  );
  return `#compdef sluice
_sluice() {
  if ((CURRENT == 2)); then
    local -a names=(
${commands.map(({ name, summary }) => `      ${quoted(`${name}:${summary}`)}`).join('\n')}
    )
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${cases.join('\n')}
  esac
}
if [[ $funcstack[1] == _sluice ]]; then _sluice "$@"; else compdef _sluice sluice; fi
`;
}

function fish(commands: Command[]): string {
  const text = (words: string): string => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const lines = commands.flatMap((command) => [
    `complete -c sluice -n __fish_use_subcommand -f -a ${command.name} -d ${text(command.summary)}`,
    ...flagsOf(command).map((flag) => {
      const value = flag.values.length === 0 ? '' : takesPath(flag) ? ' -r' : ' -x';
      const names = `${flag.short ? `-s ${flag.short} ` : ''}-l ${flag.long}`;
      return `complete -c sluice -n '__sluice_is ${command.name}' ${names}${value} -d ${text(flag.help)}`;
    }),
  ]);
  return `function __sluice_is
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end
${lines.join('\n')}
`;
}
