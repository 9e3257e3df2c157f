import path from 'node:path';
import { SluiceError } from '../convert/error.js';
import { runTasks } from '../tasks/graph.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { findGulpfile, loadTasks, pickTasks } from './gulpfile.js';

export async function runNamedTasks(
  names: string[],
  flags: RunFlags & { gulpfile?: string },
  context: Context,
): Promise<number> {
  const { terminal } = context;
  terminal.alwaysSummarises = true;
  const gulpfile = findGulpfile(flags.gulpfile);
  // As under gulp, so that a gulpfile's paths mean the same to both.
  process.chdir(path.dirname(gulpfile));
  const tasks = pickTasks(await loadTasks(gulpfile), names);
  await Promise.race([runTasks(tasks, runFor(context, flags)), stalled()]);
  return flags.check && terminal.hasChanges ? EXIT.refused : EXIT.done;
}

/** Without this, a task that forgets its callback would end the process with success. */
function stalled(): Promise<never> {
  const reason = 'a task never finished: it must return a promise or a stream, or call its callback';
  return new Promise((_, reject) => process.once('beforeExit', () => reject(new SluiceError('TASK', reason))));
}
