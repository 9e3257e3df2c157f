import { once } from 'node:events';
import { locate, SluiceError } from '../core/error.js';
import type { Run } from '../run/run.js';
import type { GulpTask } from '../tasks/task-node.js';
import { FolderWatcher } from '../tasks/watch/folder-watcher.js';
import { watchTasks } from '../tasks/watch/watch.js';

/** Time for an editor to finish saving. */
const SETTLE_MS = 50;

/** Watches a gulpfile's tasks, and starts over whenever the gulpfile itself changes. */
export async function watchGulpfile(gulpfile: string, load: () => Promise<GulpTask[]>, run: Run): Promise<void> {
  const failed = (error: unknown): void => run.reporter.failure?.(locate(error, {}));
  let round = new AbortController();
  const restart = (): void => round.abort(new SluiceError('TASK', 'the gulpfile changed'));
  run.signal?.addEventListener('abort', restart);
  const watcher = new FolderWatcher([{ included: [{ root: gulpfile }], excluded: [] }], restart, failed);

  try {
    for (let isFirst = true; !run.signal?.aborted; isFirst = false) {
      const { signal } = (round = new AbortController());
      try {
        await watchTasks(await load(), { ...run, signal, force: isFirst && run.force });
      } catch (error) {
        // At the start, a mistake is more likely in the command, which no save would mend.
        if (isFirst) throw error;
        failed(error);
        if (!signal.aborted) await once(signal, 'abort');
      }
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    }
  } finally {
    watcher[Symbol.dispose]();
  }
}
