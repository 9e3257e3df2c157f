import type { Flag } from '../core/flags.js';
import { quote, suggest } from '../core/wording.js';
import type { Command } from './command.js';

/** What to say of a flag that a command does not have. `word` is the whole argument, such as `-rn` or `--out=site`. */
export function unknownFlag(word: string, command: Command, flags: Flag[]): string {
  const name = word.replace(/=[^]*/, '');
  const advice =
    adviceOnHabit(name, command, flags) ??
    nearestFlag(name, flags) ??
    (command.takesText && 'if it is an argument, put -- before it, and the flags before that');
  const passing = command.passesOn && 'if it is for the gulpfile, put -- before it';
  return [`unknown flag ${quote(name)}`, advice, !advice && passing].filter(Boolean).join('; ');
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
    ...command.habits,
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
