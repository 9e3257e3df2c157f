import { checkValue, oneOf } from '../core/options.js';
import { printable } from '../core/wording.js';
import { loadTasks } from '../tasks/gulpfile.js';
import { seriesParts } from '../tasks/series-parts.js';
import { type GulpTask, nameOf, nodeOf } from '../tasks/task-node.js';
import type { Context } from './command.js';
import { EXIT } from './exit-codes.js';
import { enterGulpfile, pickTasks } from './gulpfile.js';
import { colours } from './terminal.js';

const needsOf = (task: GulpTask): readonly GulpTask[] => nodeOf(task)?.needs ?? [];

interface View {
  label: (task: GulpTask) => string;
  /** Its needs, and the parts of its series. */
  below: (task: GulpTask) => GulpTask[];
}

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
  const partsOf = seriesParts(all);
  const namesOf = (task: GulpTask): string[] => [...tasks.keys()].filter((name) => tasks.get(name) === task);
  const view: View = {
    label: (task) => (!nodeOf(task) && namesOf(task).join(', ')) || nameOf(task),
    below: (task) => [...needsOf(task), ...partsOf(task)],
  };
  terminal.print(`${(format === 'tree' ? tree : mermaid)(roots, view).join('\n')}\n`);
  return EXIT.done;
}

/** A task's needs are shown once, or a graph with many shared ones would grow out of all bounds. */
function tree(roots: GulpTask[], { label, below }: View): string[] {
  const { dim } = colours(1);
  const shown = new Set<GulpTask>();
  function linesOf(task: GulpTask): string[] {
    const name = printable(label(task));
    if (shown.has(task)) return [below(task).length > 0 ? `${name} ${dim('(see above)')}` : name];
    shown.add(task);
    const lines = below(task).flatMap((need, index, { length }) => {
      const [branch, stem] = index === length - 1 ? ['└── ', '    '] : ['├── ', '│   '];
      return linesOf(need).map((line, row) => (row === 0 ? branch : stem) + line);
    });
    return [task.description ? `${name}  ${dim(printable(task.description))}` : name, ...lines];
  }
  return roots.flatMap(linesOf);
}

/** Arrows point the way that work flows: from a need to the task that needs it. */
function mermaid(roots: GulpTask[], { label, below }: View): string[] {
  const tasks: GulpTask[] = [];
  function add(task: GulpTask): void {
    if (tasks.includes(task)) return;
    tasks.push(task);
    below(task).forEach(add);
  }
  roots.forEach(add);
  const id = (task: GulpTask): string => `t${tasks.indexOf(task)}`;
  const text = (task: GulpTask): string =>
    label(task).replace(/[^\p{L}\p{N} .:_-]/gu, (character) => `#${character.codePointAt(0)};`);
  return [
    'flowchart LR',
    ...tasks.map((task) => `  ${id(task)}["${text(task)}"]`),
    ...tasks.flatMap((task) => below(task).map((need) => `  ${id(need)} --> ${id(task)}`)),
  ];
}
