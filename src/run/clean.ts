import { groupBy, Ownership } from '../cache/ownership.js';
import type { StateFiles } from '../cache/state-files.js';
import { TaskCache } from '../cache/task-cache.js';
import { SluiceError } from '../core/error.js';
import { OutputFolder } from '../files/output-folder.js';
import { isInside, statsIfAny } from '../files/paths.js';
import { TaskReport } from './report.js';
import type { Run } from './run.js';
import { removeOutputs } from './targets/orphans.js';

/**
 * Removes what one task wrote and nobody has changed since: in `dest`, or without it in every folder that the task has
 * had. What it knows of its in-place edits stays.
 */
export async function clean(files: StateFiles, name: string, run: Run, dest?: string): Promise<void> {
  const { reporter, signal } = run;
  using cache = await TaskCache.open(files, {
    signal,
    readOnly: run.dryRun,
    onWait: () => reporter.waiting?.(name),
    warn: (warning) => reporter.warning(warning),
  });
  const { state } = cache;
  if (state.damagedFile) {
    const reason = 'the state is damaged or from a later version, so it is unknown what this task wrote';
    throw new SluiceError('TASK', reason, { fileName: state.damagedFile });
  }
  if (state.outputs().next().done) return;

  const report = new TaskReport(state.task ?? name, run);
  const ownership = new Ownership(cache);
  for (const entry of state.entries.values()) if (entry.outputs) state.delete(entry);
  const folders =
    dest === undefined ? groupBy(state.former, (output) => cache.pathOf(output.dest)) : new Map([[dest, state.former]]);
  for (const [folder, outputs] of folders) {
    if (statsIfAny(folder)?.isDirectory())
      await removeOutputs(
        outputs,
        new OutputFolder(folder),
        ownership,
        { run, cache, report },
        { isListed: true, reason: 'the task wrote it' },
      );
  }
  state.former = state.former.filter((output) => dest !== undefined && !isInside(dest, cache.pathOf(output.path)));
  cache.announce([]);
  await cache.save();
  report.finish();
}
