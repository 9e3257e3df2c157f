import { AsyncLocalStorage } from 'node:async_hooks';
import { reasonOf, SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';
import { checkGraph, cycle } from './check-graph.js';
import { plainRun, type Run } from './run.js';
import { severalFailed } from './tally.js';
import { type GulpTask, nameOf, nodeOf } from './task-node.js';

const asyncDone = lazy<(task: GulpTask, done: (error?: Error | null) => void) => void>('async-done');

/** One top-level call, and the way from it to the present task. */
interface Visit {
  run: Run;
  named: readonly GulpTask[];
  started: Map<GulpTask, Promise<void>>;
  /** Tasks that a watch has no reason to run again. */
  upToDate?: ReadonlySet<GulpTask>;
  path: GulpTask[];
  /** The function that was given this visit has finished, so what it still calls is no part of it. */
  isOver?: boolean;
}

// Shared through the global object, because a gulpfile's loader may hold a second copy of this module.
const SHARED = Symbol.for('gulp-sluice.graph');
const { running, enclosing } = ((globalThis as { [SHARED]?: ReturnType<typeof newShared> })[SHARED] ??= newShared());

function newShared(): { running: WeakMap<GulpTask, Promise<void>>; enclosing: AsyncLocalStorage<Visit> } {
  return {
    running: new WeakMap<GulpTask, Promise<void>>(),
    /** Carries a visit through functions that are not ours, such as `gulp.series`, to our tasks inside them. */
    enclosing: new AsyncLocalStorage<Visit>(),
  };
}

/** Runs tasks together, each after its needs, and each once. Those that are `upToDate` count as having run. */
export async function runTasks(tasks: readonly GulpTask[], run: Run, upToDate: Iterable<GulpTask> = []): Promise<void> {
  checkGraph(tasks);
  const whole = run.shard && tasks.find((task) => typeof nodeOf(task)?.work !== 'object');
  if (whole) throw new SluiceError('TASK', `task ${nameOf(whole)} has no files of its own to shard; name one with src`);
  const visit: Visit = {
    run: { outputFolders: new Map(), ...run },
    named: tasks,
    started: new Map(),
    upToDate: new Set(upToDate),
    path: [],
  };
  await startAll(tasks, visit);
}

/** What a call of a task's own function does. */
export function callTask(task: GulpTask): Promise<void> {
  const outer = enclosing.getStore();
  if (!outer) return runTasks([task], plainRun());
  // A task that is called again, as by `gulp.watch`, begins a new round.
  const isAgain = outer.isOver || (outer.started.has(task) && !running.has(task));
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
  const { path, run } = visit;
  if (path.includes(task) && running.has(task)) return Promise.reject(cycle(path, task));
  run.observer?.starting(task, path.at(-1));
  if (visit.upToDate?.has(task)) return Promise.resolve();
  // A watch shares no other call's run, from which it would not learn what to watch. It takes its turn.
  let result = visit.started.get(task) ?? (run.observer ? undefined : running.get(task));
  if (!result) {
    result = Promise.allSettled([running.get(task)])
      .then(() => perform(task, { ...visit, path: [...path, task] }))
      .then(() => run.observer?.succeeded(task))
      .finally(() => running.get(task) === result && running.delete(task));
    running.set(task, result);
  }
  visit.started.set(task, result);
  return result;
}

async function perform(task: GulpTask, visit: Visit): Promise<void> {
  const { needs, work } = nodeOf(task) ?? { needs: [], work: task };
  visit.run.observer?.outdated(task);
  if (!visit.run.only) await startAll(needs, visit);
  await visit.run.observer?.working(task);
  visit.run.signal?.throwIfAborted();
  try {
    if (typeof work === 'object')
      await work.convert(visit.run, visit.named.includes(task) ? visit.run.shard : undefined);
    else if (work && visit.run.dryRun) visit.run.reporter.leftOut?.(nameOf(task));
    else if (work) await callForeign(work, visit);
  } catch (error) {
    throw error instanceof SluiceError ? error : failedTask(task, error);
  }
}

function callForeign(work: GulpTask, visit: Visit): Promise<void> {
  // The function may undo what its tasks did last time, as `gulp.series(clean, build)` does.
  const inner: Visit = { ...visit, upToDate: undefined, isOver: false };
  return new Promise<void>((resolve, reject) => {
    enclosing.run(inner, () => asyncDone()(work, (error) => (error ? reject(error) : resolve())));
  }).finally(() => (inner.isOver = true));
}

function failedTask(task: GulpTask, cause: unknown): SluiceError {
  const { plugin, fileName, lineNumber } = (cause ?? {}) as Partial<SluiceError>;
  const reason = `task ${nameOf(task)} failed: ${reasonOf(cause)}`;
  return new SluiceError('TASK', reason, { plugin, fileName, lineNumber, cause });
}
