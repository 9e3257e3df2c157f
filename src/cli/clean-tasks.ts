import path from 'node:path';
import { StateFiles } from '../cache/state-files.js';
import { clean } from '../run/clean.js';
import { fileWorkOf, type GulpTask, nameOf, nodeOf } from '../tasks/task-node.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { enterGulpfile, findGulpfile, loadTasks, pickTasks } from './gulpfile.js';

/** With no name, it goes by the state alone, which also knows tasks that the gulpfile no longer has. */
export async function cleanTasks(
  names: string[],
  flags: RunFlags & { gulpfile?: string },
  context: Context,
): Promise<number> {
  context.terminal.alwaysSummarises = true;
  const run = runFor(context, flags);
  if (names.length === 0) {
    if (flags.gulpfile ?? findGulpfile()) enterGulpfile(flags.gulpfile);
    for (const files of StateFiles.all()) await clean(files, path.basename(files.folder), run);
    return EXIT.done;
  }
  const tasks = pickTasks(await loadTasks(enterGulpfile(flags.gulpfile)), names);
  for (const task of new Set(tasks.flatMap(fileTasksOf))) {
    const [name, { dest }] = [nameOf(task), fileWorkOf(task)!];
    const files = StateFiles.of(name);
    if (dest && files.exists) await clean(files, name, run, path.resolve(dest));
  }
  return EXIT.done;
}

/** A task that has no files of its own stands for its needs. */
function fileTasksOf(task: GulpTask): GulpTask[] {
  return fileWorkOf(task) ? [task] : (nodeOf(task)?.needs ?? []).flatMap(fileTasksOf);
}
