import { quote, suggest } from '../core/wording.js';
import type { Command } from './command.js';
import type { Flag } from './flags.js';

/** What to say of a flag that a command does not have. `word` is the whole argument, such as `-rn` or `--out=site`. */
export function unknownFlag(word: string, command: Command, flags: Flag[]): string {
  const name = word.replace(/=[^]*/, '');
  const takesText = Object.keys(command.operands).some((operand) => ['PATTERN', 'FILTER'].includes(operand));
  const advice =
    adviceOnHabit(name, command, flags) ??
    nearestFlag(name, flags) ??
    (takesText && 'if it is an argument, put -- before it, and the flags before that');
  return `unknown flag ${quote(name)}${advice ? `; ${advice}` : ''}`;
}

/** The flags of grep, sed, jq and gulp that people bring along, each with what to do here. */
function habitsOf(command: Command, flags: Flag[]): Record<string, string> {
  const has = (name: string): boolean => flags.some(({ long }) => long === name);
  const takesInputs = has('output');
  return {
    ...(takesInputs && {
      '-i --in-place --write': has('in-place')
        ? 'to overwrite the input files, use --in-place'
        : `${command.name} does not edit files; use -o FOLDER`,
      '-d --dest --out-dir --outdir': 'use -o FOLDER',
      '-r -R --recursive': 'leave it out: a folder stands for all the files below it',
      '--include --exclude': "name the files by quoted globs, such as 'src/**/*.ts' '!**/*.test.ts'",
    }),
    ...{
      match: {
        '-E -P -e': 'leave it out: PATTERN is always a JavaScript regex',
        '-n --line-number': '--format json gives the line and column of each match',
        '-w --word-regexp': String.raw`put \b before and after PATTERN`,
        '-c --count': 'pipe the matches into wc -l',
        '-v --invert-match': "for the lines without WORD, use the pattern '^(?!.*WORD).+'",
      },
      replace: {
        '-E -r -e': 'leave it out: PATTERN is always a JavaScript regex',
        '-g --global': 'leave it out: every match is replaced',
        '-i.bak': 'use --in-place, which keeps no backup; --dry-run shows what it would change',
      },
      jq: {
        '-a --ascii-output --args --jsonargs --rawfile --raw-output0 --seq --slurpfile --stream --unbuffered -L':
          'this flag of jq is not offered',
        '-M --monochrome-output': 'set NO_COLOR=1',
        '-C --color-output': 'leave it out: output is coloured on a terminal, and only there',
      },
      limit: { '-n -c': 'leave it out: COUNT is the first argument, and counts characters' },
      run: {
        '-T --tasks': 'sluice graph lists the tasks',
        '-f': 'use --gulpfile FILE',
        '--continue': 'use --keep-going',
      },
    }[command.name],
  };
}

function adviceOnHabit(name: string, command: Command, flags: Flag[]): string | undefined {
  const habits = new Map(
    Object.entries(habitsOf(command, flags)).flatMap(([names, advice]) => names.split(' ').map((one) => [one, advice])),
  );
  if (habits.has(name)) return habits.get(name);
  // `-rn` is two habits, but `-rate` is more likely a pattern.
  const unknown = [...name.slice(1)].filter((letter) => !flags.some(({ short }) => short === letter));
  if (unknown.length === 0 || !unknown.every((letter) => habits.has(`-${letter}`))) return undefined;
  return `as for -${unknown[0]}, ${habits.get(`-${unknown[0]}`)}`;
}

function nearestFlag(name: string, flags: Flag[]): string | undefined {
  const typed = name.replace(/^-+/, '--');
  const known = flags.map(({ long }) => `--${long}`);
  const opposite = typed.replace('--', '--no-');
  if (known.includes(opposite)) return `that is the default, which ${opposite} turns off`;
  const longer = known.filter((one) => typed.length > 4 && one.startsWith(typed));
  const suggestion = suggest(longer.length === 1 ? longer[0] : typed, known);
  return suggestion.startsWith('did you') ? suggestion : undefined;
}
