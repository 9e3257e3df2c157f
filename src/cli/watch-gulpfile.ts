import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { packageOf } from '../cache/reads/callers.js';
import { ask } from '../cache/reads/questions.js';
import { isOwnCode, readTracker, type ReadTracker } from '../cache/reads/tracker.js';
import { locate, SluiceError } from '../core/error.js';
import { endWithParent, restart, wasRestarted } from '../core/restart.js';
import type { GraphRun } from '../tasks/graph.js';
import type { GulpTask } from '../tasks/task-node.js';
import { ReadWatcher } from '../tasks/watch/read-watcher.js';
import { watchTasks } from '../tasks/watch/watch.js';

/** Time for an editor to finish saving. */
const SETTLE_MS = 50;
/** How long a round may take to clear up. A function task cannot be stopped. */
const GRACE_MS = 2000;

/** Watches a gulpfile's tasks, and starts over in a new process when the gulpfile or one of its own modules changes. */
export async function watchGulpfile(
  tracker: ReadTracker,
  load: () => Promise<GulpTask[]>,
  run: GraphRun,
): Promise<void> {
  const failed = (error: unknown): void => run.reporter.failure?.(locate(error, {}));
  const round = new AbortController();
  const ended = once(round.signal, 'abort');
  run.signal?.addEventListener('abort', () => round.abort(run.signal!.reason));
  endWithParent();

  // At the start, a mistake is more likely in the command, which no save would mend.
  const tasks = await load().catch((error: Error) => (wasRestarted() ? failed(error) : Promise.reject(error)));
  // A package may be installed in the middle of a round, when the tasks' own watches do not look.
  const isCode = (file: string): boolean =>
    isOwnCode(file) || Boolean(readTracker() && packageOf(file) && file.endsWith('package.json'));
  // If it failed, what it lacked may be a package or a file of data.
  const reads = [...tracker.reads.values()]
    .filter(
      ({ isRemembered, question, subject }) => isRemembered && (!tasks || (question === 'file' && isCode(subject))),
    )
    .map(({ question, subject, answers }) => ({
      path: subject,
      isListed: false,
      now: () => String(ask(question, subject)),
      seen: () => String(answers[0]),
    }));
  const check = (): void => void (watcher.hasChanged() && round.abort(new SluiceError('TASK', 'the gulpfile changed')));
  const timer = setTimeout(check, SETTLE_MS);
  using watcher = new ReadWatcher(reads, () => timer.refresh(), failed);
  check();

  const watching = tasks
    ? watchTasks(tasks, { ...run, signal: round.signal, force: run.force && !wasRestarted() })
    : ended;
  await Promise.race([watching, ended.then(() => delay(GRACE_MS))]);
  if (!run.signal?.aborted) restart();
}
