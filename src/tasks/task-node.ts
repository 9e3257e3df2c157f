import { processWide } from '../core/process-wide.js';
import type { GlobSet } from '../files/glob-matcher.js';
import type { Run, Summary } from '../run/run.js';
import type { Steps } from '../run/steps.js';

/** Whatever gulp can run: a function that takes a callback, or returns a promise, a stream or a child process. */
export type GulpTask = ((done: (error?: Error | null) => void) => unknown) & {
  displayName?: string;
  description?: string;
};

/** The files whose changes concern a task. */
export type WatchedGlobs = GlobSet;

/** The work of a task that has files of its own. */
export interface FileWork {
  /** The output folder, as the user wrote it. */
  dest?: string;
  editsSources?: boolean;
  hasEach?: boolean;
  makeSteps?(isSharded: boolean): Steps;
  /** Whether its globs find what a run would need. */
  hasFiles?(): boolean;
  convert(run: Run): Promise<Summary>;
}

/** What the graph knows about one of our tasks. */
export interface TaskNode {
  name: string;
  needs: readonly GulpTask[];
  /** The task's own work, without its needs. A function is any gulp task; a group has none. */
  work?: GulpTask | FileWork;
  watchedGlobs(): WatchedGlobs[];
}

/** Registered, because a gulpfile's loader may hold a second copy of this module. */
export const NODE = Symbol.for('gulp-sluice.task');

export const nodeOf = (task: GulpTask): TaskNode | undefined => (task as { [NODE]?: TaskNode })[NODE];

const givenNames = processWide('names', () => new WeakMap<GulpTask, string>());

/** Names a function after its export: its own name is often none, or `series`. */
export function giveName(task: GulpTask, name: string): GulpTask {
  givenNames.set(task, name);
  return task;
}

export const nameOf = (task: GulpTask): string =>
  task.displayName ?? givenNames.get(task) ?? (task.name || '<anonymous>');

export function fileWorkOf(task: GulpTask): FileWork | undefined {
  const work = nodeOf(task)?.work;
  return typeof work === 'object' ? work : undefined;
}
