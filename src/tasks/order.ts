import path from 'node:path';
import { processWide } from '../core/process-wide.js';
import type { OutputFolder } from '../files/output-folder.js';
import { overlaps } from '../files/paths.js';
import type { OtherTasks } from '../run/run.js';
import { fileWorkOf, type GulpTask, nameOf, nodeOf } from './task-node.js';

// gulp calls each task of a series by itself, so what is known of the tasks' order belongs to the process.

interface LastRun {
  /** Both by `tick`. */
  calledAt: number;
  finishedAt?: number;
  cwd: string;
  folder?: OutputFolder;
}

const known = processWide('order', () => ({
  clock: 0,
  /** By name. */
  tasks: new Map<string, GulpTask>(),
  lastRuns: new WeakMap<GulpTask, LastRun>(),
  /** The tasks that a function, such as a `gulp.series`, was seen to call. */
  called: new WeakMap<GulpTask, Set<GulpTask>>(),
  lastEdit: Promise.resolve<unknown>(undefined),
}));

export const tick = (): number => ++known.clock;

export function register(task: GulpTask): void {
  known.tasks.set(nameOf(task), task);
}

export const taskNamed = (name: string): GulpTask | undefined => known.tasks.get(name);
export const needsTracking = (): boolean => [...known.tasks.values()].some((task) => fileWorkOf(task)?.hasEach);

/** Whether one of our tasks is at work on its files. */
export function isConverting(): boolean {
  return [...known.tasks.values()].some((task) => known.lastRuns.has(task) && !known.lastRuns.get(task)!.finishedAt);
}

export function noteCall(caller: GulpTask, task: GulpTask): void {
  known.called.set(caller, (known.called.get(caller) ?? new Set()).add(task));
}

/** Whether one task is sure to be done before the other begins: it is needed, or had finished when the other was called. */
export function comesBefore(first: GulpTask, second: GulpTask): boolean {
  const finishedAt = known.lastRuns.get(first)?.finishedAt ?? Infinity;
  return finishedAt < (known.lastRuns.get(second)?.calledAt ?? 0) || needs(second, first);
}

function needs(task: GulpTask, other: GulpTask): boolean {
  const all = new Set([task]);
  for (const next of all)
    for (const need of [...(nodeOf(next)?.needs ?? []), ...(known.called.get(next) ?? [])]) all.add(need);
  return task !== other && all.has(other);
}

/** The other tasks of this process that write to a folder which is, holds or lies in one of these. */
export function writersAround(task: GulpTask, folders: string[]): GulpTask[] {
  return [...known.tasks.values()].filter((other) => {
    const dest = nameOf(other) !== nameOf(task) && fileWorkOf(other)?.dest;
    return dest && folders.some((folder) => overlaps(folder, path.resolve(dest)));
  });
}

/**
 * Does a task's work in its place among the others. In-place tasks take turns, as two that read one file at the same
 * time would each undo the other's edit.
 */
export async function inOrder<Result>(
  task: GulpTask,
  { calledAt, graph }: { calledAt: number; graph: Iterable<GulpTask> },
  work: (others: OtherTasks) => Promise<Result>,
): Promise<Result> {
  const { dest, editsSources } = fileWorkOf(task)!;
  const own: LastRun = { calledAt, cwd: process.cwd() };
  const neighbours = dest === undefined ? [] : writersAround(task, [path.resolve(dest)]);
  const others: OtherTasks = {
    neighbours: neighbours.map(nameOf),
    needed: () => [...graph].filter((other) => needs(task, other)).map(nameOf),
    later: () => [...graph].filter((other) => needs(other, task)).map(nameOf),
    share(folder) {
      // Alone in its folder, a task need not keep its claims in memory.
      if (neighbours.length > 0) own.folder = folder;
      folder.task = nameOf(task);
      for (const other of neighbours) {
        const theirs = known.lastRuns.get(other);
        if (!theirs?.folder || theirs.cwd !== own.cwd) continue;
        const isOrdered = comesBefore(other, task) || needs(other, task);
        folder.others.set(nameOf(other), { folder: theirs.folder, isOrdered });
        theirs.folder.others.set(nameOf(task), { folder, isOrdered });
      }
    },
  };

  known.lastRuns.set(task, own);
  const result = editsSources ? known.lastEdit.then(() => work(others)) : work(others);
  if (editsSources) known.lastEdit = result.catch(() => {});
  try {
    return await result;
  } finally {
    own.finishedAt = tick();
  }
}
