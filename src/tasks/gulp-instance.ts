import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { processWide } from '../core/process-wide.js';
import type { Run } from '../run/run.js';
import { failedTask, forgetFailure } from './failures.js';
import { taskNamed } from './order.js';
import { type GulpTask, nodeOf } from './task-node.js';

/** What gulp 4 and 5 have in common. */
interface Gulp extends EventEmitter {
  task(name: string, task?: GulpTask): Registered | undefined;
  series(name: string): GulpTask;
  tree(options?: { deep: boolean }): { nodes: unknown[] };
}

/** gulp wraps what it registers. A custom registry may wrap it again, and so hide `unwrap`. */
type Registered = GulpTask & { unwrap?(): GulpTask };

interface TaskEvent {
  uid: number;
  name: string;
  /** Marks a `series` or `parallel` itself. */
  branch: boolean;
  duration: [seconds: number, nanoseconds: number];
  error?: unknown;
}

const { cache } = createRequire(import.meta.url);

const state = processWide('gulp', () => ({
  run: undefined as Run | undefined,
  followed: new Set<Gulp>(),
}));

/** The copies of gulp that have been loaded. This loads none. */
function instances(): Gulp[] {
  return Object.keys(cache).flatMap((file) => asGulp(file, () => cache[file]?.exports) ?? []);
}

function asGulp(file: string, exportsOf: () => unknown): Gulp | undefined {
  const exported = /[\\/]gulp[^\\/]*[\\/]index\.js$/.test(file) && exportsOf();
  return exported instanceof Object && 'Gulp' in exported && 'tree' in exported
    ? (exported as unknown as Gulp)
    : undefined;
}

/** If a module is gulp, tells of each function that it begins as a task. */
export function onFunctionTask(file: string, exported: unknown, listener: (name: string) => void): void {
  const gulp = asGulp(file, () => exported);
  gulp?.on('start', ({ name, branch }: TaskEvent) => branch || isOurs(gulp, name) || listener(name));
}

const isOurs = (gulp: Gulp, name: string): boolean => Boolean(oursIn(gulp.task(name)) ?? taskNamed(name));

/** Registers a gulpfile's exports with gulp, as its command does. Returns the tasks that gulp had before. */
export function shareTasks(exported: [string, GulpTask][]): [string, GulpTask][] {
  return instances().flatMap((gulp) => {
    const names = gulp.tree().nodes as string[];
    const registered = names.map((name): [string, GulpTask] => [name, oursIn(gulp.task(name)) ?? gulp.task(name)!]);
    for (const [name, task] of exported) gulp.task(task.displayName ?? name, task);
    return registered;
  });
}

function oursIn(task?: Registered): GulpTask | undefined {
  return task && (nodeOf(task) ? task : oursIn(task.unwrap?.()));
}

/** Reports the tasks that gulp calls, in a series or a watch. Without a listener, gulp would throw their errors. */
export function followGulp(run = state.run): void {
  if (!run) return;
  state.run = run;
  for (const gulp of instances()) {
    if (!state.followed.has(gulp)) listen(gulp, run);
    state.followed.add(gulp);
  }
}

function listen(gulp: Gulp, { reporter, signal }: Run): void {
  gulp.on('start', ({ name }: TaskEvent) => forgetFailure(name));
  gulp.on('stop', ({ name, branch, duration: [seconds, nanoseconds] }: TaskEvent) => {
    if (!branch && !isOurs(gulp, name)) reporter.ran?.(name, seconds * 1e3 + nanoseconds / 1e6);
  });
  gulp.on('error', ({ name, branch, error }: TaskEvent) => {
    if (!branch && !signal?.aborted) reporter.failure?.(failedTask(name, error));
  });
}
