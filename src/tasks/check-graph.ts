import { SluiceError } from '../core/error.js';
import { quote } from '../core/wording.js';
import { type GulpTask, nameOf, nodeOf } from './task-node.js';

/** Refuses a cycle, and two tasks of one name, which would share their state. Returns every task that can be reached. */
export function checkGraph(roots: readonly GulpTask[]): Set<GulpTask> {
  const seen = new Set<GulpTask>();
  const names = new Set<string>();

  function visit(task: GulpTask, path: GulpTask[]): void {
    if (path.includes(task)) throw cycle(path, task);
    if (seen.has(task)) return;
    seen.add(task);
    const node = nodeOf(task);
    if (!node) return;
    if (names.has(node.name)) throw new SluiceError('TASK', `two tasks have the name ${quote(node.name)}; rename one`);
    names.add(node.name);
    for (const need of node.needs) visit(need, [...path, task]);
  }

  for (const root of roots) visit(root, []);
  return seen;
}

export function cycle(path: GulpTask[], again: GulpTask): SluiceError {
  const names = [...path.slice(path.indexOf(again)), again].map(nameOf);
  return new SluiceError('TASK', `tasks need each other in a cycle: ${names.join(' → ')}`);
}
