import path from 'node:path';
import { StateFiles } from '../cache/state-files.js';
import { SluiceError } from '../core/error.js';
import { printable } from '../core/wording.js';
import { clean } from '../run/clean.js';
import { findGulpfile, loadTasks } from '../tasks/gulpfile.js';
import { seriesParts } from '../tasks/series-parts.js';
import { fileWorkOf, type GulpTask, nameOf, nodeOf } from '../tasks/task-node.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';

/** With no name, it goes by the state alone, which also knows tasks that the gulpfile no longer has. */
export async function cleanTasks(
  names: string[],
  flags: RunFlags & { gulpfile?: string },
  context: Context,
): Promise<number> {
  context.terminal.alwaysSummarises = true;
  const run = runFor(context, flags);
  if (names.length === 0) {
    // State in this folder is meant, rather than that of a gulpfile further up.
    if (flags.gulpfile ?? (StateFiles.all().length === 0 && findGulpfile())) enterGulpfile(flags.gulpfile);
    for (const files of StateFiles.all()) await clean(files, path.basename(files.folder), run);
    return EXIT.done;
  }
  const tasks = await loadTasks(enterGulpfile(flags.gulpfile));
  const partsOf = seriesParts(tasks.values());
  for (const task of new Set(pickTasks(tasks, names).flatMap((named) => workersOf(named, partsOf)))) {
    const [name, work] = [nameOf(task), fileWorkOf(task)];
    if (!work) run.reporter.warning(notCleaned(name));
    const files = StateFiles.of(name);
    if (work?.dest && files.exists) await clean(files, name, run, path.resolve(work.dest));
  }
  return EXIT.done;
}

/** A task that has no files of its own stands for its needs, and for its function or the parts of its series. */
function workersOf(task: GulpTask, partsOf: (task: GulpTask) => GulpTask[]): GulpTask[] {
  if (fileWorkOf(task)) return [task];
  const { needs, work } = nodeOf(task) ?? { needs: [], work: task };
  const parts = partsOf(task);
  const below = [...needs, ...parts].flatMap((other) => workersOf(other, partsOf));
  return work && parts.length === 0 ? [...below, task] : below;
}

function notCleaned(name: string): SluiceError {
  const reason = `task ${printable(name)} is a function, so what it wrote is unknown; name the tasks that it calls, or none`;
  return new SluiceError('TASK', reason);
}
