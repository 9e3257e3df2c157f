import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { processWide } from '../core/process-wide.js';
import type { Run } from '../run/run.js';
import { failedTask, forgetFailure } from './failures.js';
import { taskNamed } from './order.js';
import { type GulpTask, nameOf, nodeOf } from './task-node.js';

/** What gulp 4 and 5 have in common. */
export interface Gulp extends EventEmitter {
  Gulp: new () => Gulp;
  task(name: string, task?: GulpTask): Registered | undefined;
  series(task: string | GulpTask): GulpTask;
  registry(): { tasks(): object };
  tree(options: { deep: true }): TreeNode;
}

/** gulp wraps what it registers. A custom registry may wrap it again, and so hide `unwrap`. */
type Registered = GulpTask & { unwrap?(): GulpTask };

export interface TreeNode {
  label: string;
  /** Marks a `series` or `parallel` itself. */
  branch?: boolean;
  nodes: TreeNode[];
}

interface TaskEvent {
  uid: number;
  name: string;
  branch: boolean;
  duration: [seconds: number, nanoseconds: number];
  error?: unknown;
}

const { cache } = createRequire(import.meta.url);

const state = processWide('gulp', () => ({
  run: undefined as Run | undefined,
  followed: new Set<EventEmitter>(),
  registered: new Map<string, { gulp: Gulp; task: GulpTask }>(),
  /** Names, by the `uid` of the call. */
  unfinished: new Map<number, string>(),
}));

/** gulp may be installed under an alias, such as `gulp4`. */
const GULP_MAIN = /[\\/]gulp[^\\/]*[\\/]index\.js$/;
const GULPLOG_MAIN = /[\\/]gulplog[\\/]index\.js$/;

/** The exports of the modules that are in memory, by their path. This loads none. */
function loaded(main: RegExp): unknown[] {
  return Object.keys(cache)
    .filter((file) => main.test(file))
    .map((file): unknown => cache[file]?.exports);
}

const isGulp = (value: unknown): value is Gulp => value instanceof Object && 'Gulp' in value && 'tree' in value;

export const gulpInstances = (): Gulp[] => loaded(GULP_MAIN).filter(isGulp);

/** If a module is gulp, tells of each function that it begins as a task. */
export function onFunctionTask(file: string, exported: unknown, listener: (name: string) => void): void {
  if (!GULP_MAIN.test(file) || !isGulp(exported)) return;
  exported.on('start', ({ name, branch }: TaskEvent) => branch || ourTask(exported, name) || listener(name));
}

/** Registers a gulpfile's exports with gulp, as its command does. Returns the tasks that gulp had before. */
export function shareTasks(exported: [string, GulpTask][]): [string, GulpTask][] {
  return gulpInstances().flatMap((gulp) => {
    const own = Object.keys(gulp.registry().tasks()).map((name): [string, GulpTask] => {
      const task = gulp.task(name)!;
      task.description ??= task.unwrap?.().description;
      state.registered.set(name, { gulp, task });
      return [name, oursIn(task) ?? task];
    });
    for (const [key, task] of exported) {
      const name = task.displayName ?? key;
      gulp.task(name, task);
      state.registered.set(name, { gulp, task });
    }
    return own;
  });
}

function oursIn(task?: Registered): GulpTask | undefined {
  return task && (nodeOf(task) ? task : oursIn(task.unwrap?.()));
}

/** Our task that gulp knows by a name: its own, or one given to `gulp.task`. */
export function ourTask(gulp: Gulp, name: string): GulpTask | undefined {
  return oursIn(gulp.task(name)) ?? taskNamed(name);
}

/** A call of a registered task by gulp itself, which `gulp.lastRun`, listeners and custom registries rely on. */
export function throughGulp(task: GulpTask): GulpTask | undefined {
  const name = nameOf(task);
  const entry = state.registered.get(name);
  return state.run && entry?.task === task && !ourTask(entry.gulp, name) ? entry.gulp.series(name) : undefined;
}

/** The tasks that gulp has begun and that have not ended, outermost first. */
export const unfinishedTasks = (): string[] => [...state.unfinished.values()];

/** Listens where gulp's command would. Once it has a run, each further call takes in what has been loaded since. */
export function followGulp(run = state.run): void {
  if (!run) return;
  state.run = run;
  const isNew = (emitter: EventEmitter): boolean =>
    !state.followed.has(emitter) && Boolean(state.followed.add(emitter));
  for (const gulp of gulpInstances()) if (isNew(gulp)) reportTasks(gulp, run);
  for (const log of loaded(GULPLOG_MAIN) as EventEmitter[]) if (isNew(log)) printLog(log);
}

/** Without a listener, gulp would throw the error of a task in a series or a watch. */
function reportTasks(gulp: Gulp, { reporter, signal }: Run): void {
  gulp.on('start', ({ uid, name, branch }: TaskEvent) => {
    if (branch) return;
    state.unfinished.set(uid, name);
    forgetFailure(name);
  });
  gulp.on('stop', ({ uid, name, branch, duration: [seconds, nanoseconds] }: TaskEvent) => {
    state.unfinished.delete(uid);
    if (!branch && !ourTask(gulp, name)) reporter.ran?.(name, seconds * 1e3 + nanoseconds / 1e6);
  });
  // The gulpfile's own listener may end the process.
  gulp.prependListener('error', ({ uid, name, branch, error }: TaskEvent) => {
    state.unfinished.delete(uid);
    if (!branch && !signal?.aborted) reporter.failure?.(failedTask(name, error));
  });
}

/** What plugins write to gulplog goes nowhere by itself. */
function printLog(log: EventEmitter): void {
  for (const level of ['info', 'warn', 'error'] as const) log.on(level, (message) => console[level](message));
}
