import path from 'node:path';
import type { Transform } from 'node:stream';
import type { CommandSpec } from '../src/core/command-spec.js';
import { type Flag, flag, wholeNumber } from '../src/core/flags.js';
import { aBoolean, anInteger, aString, checkOptions, checkValue, type Rules } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { allowsParts, commonRules } from '../src/core/text/text-file.js';
import type { CommandSettings, JqOptions } from '../src/engines/jq/options.js';
import { Program } from '../src/engines/jq/program.js';
import { Session } from '../src/engines/jq/session.js';
import { isUnread, readVariables } from '../src/engines/jq/variable-files.js';
import { jsonValues, type VariableFile, type Variables } from '../src/engines/jq/variables.js';
import { EXTENSIONS } from '../src/engines/records/extensions.js';

export type { JqOptions };

const rules: Rules<JqOptions> = {
  ...commonRules,
  raw: aBoolean,
  compact: aBoolean,
  slurp: aBoolean,
  nullInput: aBoolean,
  sortKeys: aBoolean,
  indent: anInteger(0, 7),
  tab: aBoolean,
  args: jsonValues,
};

const command: CommandSpec = {
  summary: 'run a jq filter over JSON',
  operands: { '[FILTER]': 'a filter in the language of jq 1.8 (default: .); with -f, the file that holds it' },
  flags: () => [
    flag('-r, --raw-output', 'write strings without quotes'),
    flag('-j, --join-output', 'like -r, with no line end after each result'),
    flag('--raw-output0', 'like -r, with a NUL after each result'),
    flag('-a, --ascii-output', 'write non-ASCII characters as escapes'),
    flag('-c, --compact-output', 'write each result on one line'),
    flag('-S, --sort-keys', 'write the keys of objects in order'),
    flag('--tab', 'indent with tabs'),
    flag('--indent N', 'indent with N spaces, at most 7 (default: 2)', wholeNumber),
    flag('-C, --color-output', 'write in colour, also to a pipe'),
    flag('-M, --monochrome-output', 'write without colour, also to a terminal'),
    flag('--unbuffered', 'write results as the input arrives, which is the default'),
    flag('-s, --slurp', 'run once, on an array of all values'),
    flag('-n, --null-input', 'run once, on null'),
    flag('-R, --raw-input', 'read each line as a string; with -s, all the input'),
    flag('--stream', 'read each leaf as [path, leaf], in little memory'),
    flag('--seq', 'read and write JSON text sequences (RFC 7464)'),
    flag('-f, --from-file', 'read the filter from the file FILTER'),
    variableFlag('--arg NAME TEXT', 'set $NAME to a string', JSON.stringify),
    variableFlag('--argjson NAME JSON', 'set $NAME to a JSON value', String),
    fileFlag('--slurpfile', 'set $NAME to an array of the values in FILE'),
    fileFlag('--rawfile', 'set $NAME to the text of FILE'),
    positionalFlag('--args', 'take the arguments that follow as strings for $ARGS.positional', JSON.stringify),
    positionalFlag('--jsonargs', 'take the arguments that follow as JSON for $ARGS.positional', String),
    flag('-e, --exit-status', 'exit with 1 if the last result is false or null, and with 4 if there is none'),
  ],
  examples: ["jq -r '.[].title' posts.json", "jq -c 'select(.status >= 500)' access.ndjson", 'jq -S . data --in-place'],
  canEdit: true,
  extensions: ({ rawInput }) => (rawInput ? undefined : EXTENSIONS.json),
  takesText: true,
  habits: {
    '-L --library-path': 'modules are not offered; put the definitions in the filter',
    '--stream-errors': 'use --stream; input that is not JSON is an error',
    '--argfile': 'use --slurpfile NAME FILE, and $NAME[0] in the filter',
  },
  run: async (invocation, runner) => (await import('../src/engines/jq/run-command.js')).runCommand(invocation, runner),
};

/** Runs a jq 1.8 filter over JSON and NDJSON files. */
export const jq: (filter: string, options?: JqOptions) => Transform = plugin({
  name: 'jq',
  optionsAt: 1,
  command,
  publicArguments: 2,
  prepare(filter: string, options: JqOptions = {}, command: CommandSettings = {}) {
    checkValue('filter', filter, aString);
    checkOptions(options, rules);
    const settings = { ...options, ...command };
    const { variables = [] } = command;
    let program = variables.some(isUnread) ? undefined : new Program(filter, settings);
    return (file) => {
      const earlier = program?.settings.variables;
      const values = readVariables(variables, options, file, earlier);
      if (!program || values.some((value, index) => value !== earlier?.[index])) {
        program = new Program(filter, { ...settings, variables: values });
      }
      return new Session(program).readAlone(file);
    };
  },
  // Neither changes the output.
  storedArguments: (...args) =>
    args.map((arg, index) => (index === 2 ? without(arg as CommandSettings, 'warnsIfEmptied', 'unbuffered') : arg)),
  // A filter with a fast path looks at nothing but the record at hand.
  splitsAtLines: (_file, filter: string, options: JqOptions = {}, command: CommandSettings = {}) =>
    allowsParts(options) &&
    !command.variables?.some(isUnread) &&
    new Program(filter, { ...options, ...command }).fastPath !== undefined,
  circumstances: (filter: string) => Program.circumstancesOf(filter),
});

/** All kinds go into one list, since jq takes the first value that a name is given. */
function variableFlag(syntax: string, help: string, toJson: (text: string) => string): Flag {
  const read: Flag['read'] = ([name, text], earlier = []) => [...(earlier as Variables), [name, toJson(text)]];
  return { ...flag(syntax, help, read), option: 'variables' };
}

function fileFlag(long: VariableFile['flag'], help: string): Flag {
  const read: Flag['read'] = ([name, file], earlier = []) => [
    ...(earlier as Variables),
    [name, '', { flag: long, path: path.resolve(file) }],
  ];
  return { ...flag(`${long} NAME FILE`, help, read), option: 'variables' };
}

function positionalFlag(long: string, help: string, toJson: (text: string) => string): Flag {
  const read: Flag['read'] = (texts, earlier = []) => [...(earlier as string[]), ...texts.map((text) => toJson(text))];
  return { ...flag(long, help, read), option: 'positional', takesRest: true };
}

function without(settings: CommandSettings, ...keys: string[]): object {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => !keys.includes(key)));
}

export { jq as default, jq as 'module.exports' };
