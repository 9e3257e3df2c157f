import { readTracker } from '../../cache/reads/tracker.js';
import { locate, printWarning, SluiceError } from '../../core/error.js';
import { aFunction, checkOptions, checkValue, rule } from '../../core/options.js';
import { canRestart, restart } from '../../core/restart.js';
import { checkGraph } from '../check-graph.js';
import { type GraphRun, runTasks } from '../graph.js';
import type { GulpTask } from '../task-node.js';
import { Changes } from './changes.js';

export interface WatchOptions {
  /** Ends the watch. */
  signal?: AbortSignal;
}

/** Runs a task, and then again whatever a change affects. Errors are printed. Resolves once `signal` has stopped it. */
export function watch(task: GulpTask, options: WatchOptions = {}): Promise<void> {
  checkValue('task', task, aFunction);
  checkOptions(options, { signal: rule('an AbortSignal', (value) => value instanceof AbortSignal) });
  const failure = (error: Error): void => console.error(error.message);
  return watchTasks([task], { signal: options.signal, reporter: { warning: printWarning, failure } });
}

export async function watchTasks(tasks: GulpTask[], settings: GraphRun): Promise<void> {
  const { signal, reporter } = settings;
  checkGraph(tasks);
  using changes = new Changes(reporter);
  // One broken file must not hold the others back.
  let run: GraphRun = { ...settings, keepGoing: true, observer: changes, watch: changes };
  // A copy of an error that was reported already would be told again.
  const failed = (error: unknown): void => reporter.failure?.(error instanceof SluiceError ? error : locate(error, {}));
  while (!signal?.aborted) {
    await runTasks(tasks, run).catch((error: unknown) => signal?.aborted || failed(error));
    run = { ...run, force: false };
    if (!signal?.aborted) reporter.watching?.();
    await changes.next(signal);
    if (!signal?.aborted && canRestart() && readTracker()?.outdated().length) restart();
  }
}
