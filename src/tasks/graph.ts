import { AsyncLocalStorage } from 'node:async_hooks';
import { readTracker } from '../cache/reads/tracker.js';
import { SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';
import { processWide } from '../core/process-wide.js';
import { severalFailed } from '../run/report.js';
import { plainRun, type Run } from '../run/run.js';
import { checkGraph, cycle } from './check-graph.js';
import { failedTask, forgetFailure } from './failures.js';
import { followGulp, throughGulp } from './gulp-instance.js';
import { missingNeeds } from './missing-needs.js';
import { inOrder, noteCall, tick } from './order.js';
import { type FileWork, fileWorkOf, type GulpTask, nameOf, nodeOf } from './task-node.js';

const asyncDone = lazy<(task: GulpTask, done: (error?: Error | null) => void) => void>('async-done');

/** `shard` is for the tasks that were named. Their needs run whole. */
export interface GraphRun extends Run {
  /** Leave out the tasks' needs. */
  only?: boolean;
  /** Run the named tasks in turn. */
  series?: boolean;
  observer?: Observer;
}

/** What a watch has to know about the graph. */
export interface Observer {
  /** When the watch began, by `tick`. Its later rounds do not put tasks in order. */
  readonly calledAt: number;
  /** Tasks that it has no reason to run again. */
  readonly upToDate: ReadonlySet<GulpTask>;
  /** Called before the task looks at any file, and again for each other task that needs it. */
  starting(task: GulpTask, dependent?: GulpTask): void;
  /** The task is going to run, after its needs. */
  outdated(task: GulpTask): void;
  /** Its needs are done, and its own work begins when this resolves. */
  working(task: GulpTask): Promise<void>;
  succeeded(task: GulpTask): void;
}

/** One top-level call, and the way from it to the present task. */
interface Visit {
  run: GraphRun;
  named: readonly GulpTask[];
  graph: Set<GulpTask>;
  calledAt: number;
  started: Map<GulpTask, Promise<void>>;
  /** The tasks that have looked for their files. */
  searched: Set<GulpTask>;
  /** In a dry run: the tasks that a real run would have let write, and those that need them. */
  behind: Set<GulpTask>;
  upToDate?: ReadonlySet<GulpTask>;
  path: GulpTask[];
  /** The function that was given this visit has finished, so what it still calls is no part of it. */
  isOver?: boolean;
}

const { running, enclosing } = processWide('graph', () => ({
  running: new WeakMap<GulpTask, Promise<void>>(),
  /** Carries a visit through functions that are not ours, such as `gulp.series`, to our tasks inside them. */
  enclosing: new AsyncLocalStorage<Visit>(),
}));

/** Runs tasks together, each after its needs, and each once. */
export async function runTasks(tasks: readonly GulpTask[], run: GraphRun): Promise<void> {
  const graph = checkGraph(tasks);
  const whole = run.shard && tasks.find((task) => !fileWorkOf(task));
  if (whole) throw new SluiceError('TASK', `task ${nameOf(whole)} has no files of its own to shard; name one with src`);
  const visit: Visit = {
    run,
    named: tasks,
    graph,
    calledAt: run.observer?.calledAt ?? tick(),
    started: new Map(),
    searched: new Set(),
    behind: new Set(),
    upToDate: new Set(run.observer?.upToDate),
    path: [],
  };
  try {
    await (run.series ? startInTurn : startAll)(tasks, visit);
  } finally {
    // Only now are the outputs known of tasks that ran for the first time.
    for (const warning of [...visit.searched].flatMap(missingNeeds)) run.reporter.warning(warning);
  }
}

/** What a call of a task's own function does. */
export function callTask(task: GulpTask): Promise<void> {
  const outer = enclosing.getStore();
  if (!outer) return runTasks([task], plainRun());
  noteCall(outer.path.at(-1)!, task);
  // A task that is called again, as by `gulp.watch`, begins a new round.
  const isAgain = outer.isOver || (outer.started.has(task) && !running.has(task));
  return start(task, { ...outer, calledAt: tick(), started: isAgain ? new Map<never, never>() : outer.started });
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

async function startInTurn(tasks: readonly GulpTask[], visit: Visit): Promise<void> {
  let { started } = visit;
  for (const task of tasks) {
    // As in `gulp.series`, a task that has run already begins a new round.
    if (started.has(task)) started = new Map();
    if (visit.behind.size > 0) visit.behind.add(task);
    await start(task, { ...visit, started, calledAt: tick() });
  }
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
  if (needs.some((need) => visit.behind.has(need))) visit.behind.add(task);
  try {
    if (typeof work === 'object') await convertFiles(task, work, visit);
    else if (work && visit.run.dryRun) leaveOut(task, visit, 'a dry run cannot tell what a function would do');
    else if (work) await callForeign(nameOf(task), work, visit);
  } catch (error) {
    throw failedTask(nameOf(task), error);
  }
}

async function convertFiles(task: GulpTask, work: FileWork, visit: Visit): Promise<void> {
  const { run, named, behind, searched } = visit;
  if (behind.has(task) && work.hasFiles?.() === false)
    return leaveOut(task, visit, 'its files will be there only once its needs have run');
  searched.add(task);
  const shard = named.includes(task) ? run.shard : undefined;
  const { converted, removed } = await inOrder(task, visit, (otherTasks) =>
    work.convert({ ...run, shard, otherTasks }),
  );
  if (run.dryRun && converted + removed > 0) behind.add(task);
}

function leaveOut(task: GulpTask, { run, behind }: Visit, reason: string): void {
  behind.add(task);
  run.reporter.leftOut?.(nameOf(task), reason);
}

async function callForeign(name: string, work: GulpTask, visit: Visit): Promise<void> {
  const began = Date.now();
  forgetFailure(name);
  const viaGulp = throughGulp(work);
  readTracker()?.noteFunctionTask(name);
  // The function may undo what its tasks did last time, as `gulp.series(clean, build)` does.
  const inner: Visit = { ...visit, upToDate: undefined, isOver: false };
  await new Promise<void>((resolve, reject) => {
    enclosing.run(inner, () => asyncDone()(viaGulp ?? work, (error) => (error ? reject(error) : resolve())));
    // The function may be the first to load gulp.
    process.nextTick(followGulp);
  }).finally(() => (inner.isOver = true));
  if (!viaGulp) visit.run.reporter.ran?.(name, Date.now() - began);
}
