import path from 'node:path';
import { StateFiles } from '../cache/state-files.js';
import { SluiceError } from '../core/error.js';
import { processWide } from '../core/process-wide.js';
import { printable } from '../core/wording.js';
import { GlobMatcher } from '../files/glob-matcher.js';
import { comesBefore, writersAround } from './order.js';
import { type GulpTask, nameOf, nodeOf, type WatchedGlobs } from './task-node.js';

/** A watch would otherwise say the same after every change. */
const told = processWide('missing-needs', () => new WeakMap<GulpTask, Set<GulpTask>>());

/** A warning for each task whose outputs this one takes in, with nothing to make it wait for them. */
export function missingNeeds(task: GulpTask): SluiceError[] {
  const globs = nodeOf(task)!.watchedGlobs();
  const roots = globs.flatMap(({ included }) => included.map(({ root }) => root));
  if (!told.has(task)) told.set(task, new Set());

  return writersAround(task, roots).flatMap((other) => {
    if (comesBefore(other, task) || told.get(task)!.has(other)) return [];
    const outputs = Array.from(StateFiles.of(nameOf(other)).load().outputs(), (output) => path.resolve(output.path));
    const fileName = globs.map((some) => outputs.find(takesIn(some))).find(Boolean);
    if (!fileName) return [];
    told.get(task)!.add(other);
    const [taker, writer] = [task, other].map((one) => printable(nameOf(one)));
    const reason = `task ${taker} takes in this output of task ${writer}, which it does not need; add ${writer} to its needs, or leave the file out with a ! glob`;
    return new SluiceError('TASK', reason, { fileName });
  });
}

function takesIn(globs: WatchedGlobs): (file: string) => boolean {
  const matcher = new GlobMatcher(globs);
  return (file) => matcher.matches(file);
}
