import { checkValue, oneOf } from '../core/options.js';
import { printable } from '../core/wording.js';
import { checkGraph } from '../tasks/check-graph.js';
import { loadTasks } from '../tasks/gulpfile.js';
import { type GulpTask, nameOf, nodeOf } from '../tasks/task-node.js';
import type { Context } from './command.js';
import { EXIT } from './exit-codes.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';
import { colours } from './terminal.js';

const needsOf = (task: GulpTask): readonly GulpTask[] => nodeOf(task)?.needs ?? [];

export async function printGraph(
  names: string[],
  { gulpfile, format = 'tree' }: { gulpfile?: string; format?: string },
  { terminal }: Context,
): Promise<number> {
  checkValue('format', format, oneOf('tree', 'mermaid'));
  const tasks = await loadTasks(enterGulpfile(gulpfile));
  const all = [...new Set(tasks.values())];
  const needed = new Set(all.flatMap(needsOf));
  const roots = names.length > 0 ? pickTasks(tasks, names) : all.filter((task) => !needed.has(task));
  const exportNames = new Map([...tasks].map(([name, task]) => [task, name]));
  const label = (task: GulpTask): string => (nodeOf(task) ? nameOf(task) : (exportNames.get(task) ?? nameOf(task)));
  terminal.print(`${(format === 'tree' ? tree(roots, label) : mermaid(roots, label)).join('\n')}\n`);
  return EXIT.done;
}

/** A task's needs are shown once, or a graph with many shared ones would grow out of all bounds. */
function tree(roots: GulpTask[], label: (task: GulpTask) => string): string[] {
  const { dim } = colours(1);
  const shown = new Set<GulpTask>();
  function linesOf(task: GulpTask): string[] {
    const name = printable(label(task));
    if (shown.has(task)) return [needsOf(task).length > 0 ? `${name} ${dim('(see above)')}` : name];
    shown.add(task);
    const below = needsOf(task).flatMap((need, index, { length }) => {
      const [branch, stem] = index === length - 1 ? ['└── ', '    '] : ['├── ', '│   '];
      return linesOf(need).map((line, row) => (row === 0 ? branch : stem) + line);
    });
    return [task.description ? `${name}  ${dim(printable(task.description))}` : name, ...below];
  }
  return roots.flatMap(linesOf);
}

/** Arrows point the way that work flows: from a need to the task that needs it. */
function mermaid(roots: GulpTask[], label: (task: GulpTask) => string): string[] {
  const tasks = [...checkGraph(roots)];
  const id = (task: GulpTask): string => `t${tasks.indexOf(task)}`;
  const text = (task: GulpTask): string =>
    label(task).replace(/[^\p{L}\p{N} .:_-]/gu, (character) => `#${character.codePointAt(0)};`);
  return [
    'flowchart LR',
    ...tasks.map((task) => `  ${id(task)}["${text(task)}"]`),
    ...tasks.flatMap((task) => needsOf(task).map((need) => `  ${id(need)} --> ${id(task)}`)),
  ];
}
