import path from 'node:path';
import type { FormerOutput } from '../../cache/format.js';
import { groupBy, type Ownership } from '../../cache/ownership.js';
import { locate } from '../../core/error.js';
import fs from '../../core/fs.js';
import type { OutputFolder } from '../../files/output-folder.js';
import { isInside, overlaps, statsIfAny } from '../../files/paths.js';
import { versionOnDisk } from './diff.js';
import type { TaskRun } from './target.js';

type Task = Pick<TaskRun, 'run' | 'cache' | 'report'>;

/** Removes those of some outputs that lie in the folder, are provably ours, and that no other task has a use for. */
export async function removeOutputs(
  outputs: Iterable<FormerOutput>,
  folder: OutputFolder,
  ownership: Ownership,
  { run, cache, report }: Task,
  { reason, takesOver = false, isListed }: { reason?: string; takesOver?: boolean; isListed?: boolean } = {},
): Promise<void> {
  for (const [key, records] of groupBy(outputs, (output) => output.path)) {
    const file = cache.pathOf(key);
    try {
      if (!isFile(file) || !folder.isSpare(file) || !(await ownership.isOurs(key, records))) continue;
      // Nothing is awaited from here on, so no task of this run can take the file over between the look and the removal.
      if (!isFile(file)) continue;
      const claimants = folder.otherClaimants(file);
      for (const task of claimants) run.watch?.leftTo(task, file);
      if (claimants.length > 0 || (!takesOver && ownership.isTakenOver(key, run.otherTasks?.neighbours))) continue;
      if (run.dryRun) run.reporter.wouldChange?.({ path: file, before: isListed ? {} : versionOnDisk(file), isListed });
      else remove(file, folder.path);
      report.removed(file, reason);
    } catch (error) {
      throw locate(error, { fileName: file });
    }
  }
}

/**
 * Makes room for a file where there is a folder, or below another file. Any task's or shard's output gives way, as its
 * writer may not get to run before this one has succeeded.
 */
export async function clearWay(file: string, folder: OutputFolder, ownership: Ownership, task: Task): Promise<void> {
  const inTheWay = ownership.allOutputs().filter((output) => overlaps(task.cache.pathOf(output.path), file));
  await removeOutputs(inTheWay, folder, ownership, task, { reason: 'another output needs its place', takesOver: true });
  if (task.run.dryRun) return;
  try {
    if (fs.lstatSync(file).isDirectory()) removeEmptyTree(file);
  } catch {
    // It is gone, or holds a file that has to stay, of which the writing will tell.
  }
}

/** Another task may have put a folder in an output's place, or a file in the place of its folder. */
const isFile = (file: string): boolean => statsIfAny(file)?.isFile() ?? false;

function removeEmptyTree(folder: string): void {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) removeEmptyTree(path.join(folder, entry.name));
  fs.rmdirSync(folder);
}

/** With the folders that held nothing else. */
function remove(file: string, dest: string): void {
  fs.rmSync(file, { force: true });
  try {
    for (let folder = path.dirname(file); isInside(dest, folder); folder = path.dirname(folder)) fs.rmdirSync(folder);
  } catch {
    // The first folder that is not empty ends the climb.
  }
}
