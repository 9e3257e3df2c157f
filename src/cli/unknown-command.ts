import { quote, suggest } from '../core/wording.js';
import { findGulpfile } from '../tasks/gulpfile.js';
import type { Command } from './command.js';

/** The words that people bring along from other tools, each with what to do here. */
const HABITS = new Map([
  ['watch', 'add --watch to a command, as in sluice run --watch'],
  ['version', 'sluice --version prints the version'],
]);

/** What to say of a first argument that is no command. */
export function unknownCommand(name: string, commands: Command[]): string {
  if (name === '-v') return 'unknown flag "-v"; -V prints the version';
  const suggestion = suggest(
    name,
    commands.map((command) => command.name),
  );
  if (name.startsWith('-')) return `a command must come before ${quote(name)}; ${suggestion}`;
  const similar = commands.find(({ resembles }) => resembles === name);
  const advice = similar
    ? `use sluice ${[similar.name, ...Object.keys(similar.operands)].join(' ')}`
    : HABITS.get(name);
  return `unknown command ${quote(name)}; ${advice ?? suggestion}${adviceOnTask(name)}`;
}

/** The gulpfile is not asked for its tasks: a slip of the hand should run no code. */
function adviceOnTask(name: string): string {
  return /^\w[\w:.-]*$/.test(name) && findGulpfile() ? ` (for a task, write sluice run ${name})` : '';
}
