import { AsyncLocalStorage } from 'node:async_hooks';
import { reasonOf, SluiceError } from '../convert/error.js';
import { lazy } from '../convert/lazy.js';
import { plainRun, type Run } from './run.js';
import { severalFailed } from './tally.js';

const asyncDone = lazy<(task: GulpTask, done: (error?: Error | null) => void) => void>('async-done');

/** Whatever gulp can run: a function that takes a callback, or returns a promise, a stream or a child process. */
export type GulpTask = ((done: (error?: Error | null) => void) => unknown) & {
  displayName?: string;
  description?: string;
};

/** What the graph knows about one of our tasks. */
export interface TaskNode {
  name: string;
  needs: readonly GulpTask[];
  /** The task's own work, without its needs. A function is any gulp task; a group has none. */
  work?: GulpTask | { convert(run: Run): Promise<void> };
}

/** One top-level call, and the way from it to the present task. */
interface Visit {
  run: Run;
  started: Map<GulpTask, Promise<void>>;
  path: GulpTask[];
}

// Registered, and shared through the global object, because a gulpfile's loader may hold a second copy of this module.
export const NODE = Symbol.for('gulp-sluice.task');
const SHARED = Symbol.for('gulp-sluice.graph');
const { running, enclosing } = ((globalThis as { [SHARED]?: ReturnType<typeof newShared> })[SHARED] ??= newShared());

function newShared(): { running: WeakMap<GulpTask, Promise<void>>; enclosing: AsyncLocalStorage<Visit> } {
  return {
    running: new WeakMap<GulpTask, Promise<void>>(),
    /** Carries a visit through functions that are not ours, such as `gulp.series`, to our tasks inside them. */
    enclosing: new AsyncLocalStorage<Visit>(),
  };
}

export const nodeOf = (task: GulpTask): TaskNode | undefined => (task as { [NODE]?: TaskNode })[NODE];
export const nameOf = (task: GulpTask): string => task.displayName ?? (task.name || '<anonymous>');

/** Runs tasks together, each after its needs, and each once. */
export function runTasks(tasks: readonly GulpTask[], run: Run): Promise<void> {
  return startAll(tasks, { run, started: new Map(), path: [] });
}

/** What a call of a task's own function does. */
export function callTask(task: GulpTask): Promise<void> {
  const outer = enclosing.getStore();
  if (!outer) return runTasks([task], plainRun());
  // A task that is called again, as by `gulp.watch`, begins a new round.
  const isAgain = outer.started.has(task) && !running.has(task);
  return start(task, isAgain ? { ...outer, started: new Map() } : outer);
}

/** Waits for all, also after a failure, so that nothing is still writing when the caller hears of it. */
async function startAll(tasks: readonly GulpTask[], visit: Visit): Promise<void> {
  const results = await Promise.allSettled(tasks.map((task) => start(task, visit)));
  const errors = [
    ...new Set(results.flatMap((result) => (result.status === 'rejected' ? [result.reason as SluiceError] : []))),
  ];
  if (errors.length === 0) return;
  if (errors.length === 1 || !visit.run.reporter.failure) throw errors[0];
  for (const error of errors) visit.run.reporter.failure(error);
  throw severalFailed(errors, `${errors.length} tasks failed`);
}

function start(task: GulpTask, visit: Visit): Promise<void> {
  let result = visit.started.get(task) ?? running.get(task);
  if (!result) {
    result = Promise.resolve()
      .then(() => perform(task, { ...visit, path: [...visit.path, task] }))
      .finally(() => running.delete(task));
    running.set(task, result);
  }
  visit.started.set(task, result);
  return result;
}

async function perform(task: GulpTask, visit: Visit): Promise<void> {
  const { needs, work } = nodeOf(task) ?? { needs: [], work: task };
  await startAll(needs, visit);
  visit.run.signal?.throwIfAborted();
  try {
    if (typeof work === 'object') await work.convert(visit.run);
    else if (work && visit.run.dryRun) visit.run.reporter.leftOut?.(nameOf(task));
    else if (work) await callForeign(work, visit);
  } catch (error) {
    throw error instanceof SluiceError ? error : failedTask(task, error);
  }
}

function callForeign(work: GulpTask, visit: Visit): Promise<void> {
  return new Promise((resolve, reject) => {
    enclosing.run(visit, () => asyncDone()(work, (error) => (error ? reject(error) : resolve())));
  });
}

function failedTask(task: GulpTask, cause: unknown): SluiceError {
  const { plugin, fileName, lineNumber } = (cause ?? {}) as Partial<SluiceError>;
  const reason = `task ${nameOf(task)} failed: ${reasonOf(cause)}`;
  return new SluiceError('TASK', reason, { plugin, fileName, lineNumber, cause });
}
