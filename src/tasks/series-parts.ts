import { type Gulp, gulpInstances, ourTask, type TreeNode } from './gulp-instance.js';
import { type GulpTask, nodeOf } from './task-node.js';

/**
 * Gives a function that lists what a task calls through `gulp.series` and `gulp.parallel`. gulp tells only names,
 * so a part that is neither ours nor among `tasks` is a stand-in, which does nothing.
 */
export function seriesParts(tasks: Iterable<GulpTask>): (task: GulpTask) => GulpTask[] {
  const instances = gulpInstances();
  const byNode = new Map([...tasks].flatMap((task) => instances.map((gulp) => [treeOf(gulp, task), task] as const)));
  const parts = new Map<GulpTask, GulpTask[]>();

  function taskFor(node: TreeNode): GulpTask {
    const ours = node.nodes.length === 0 ? instances.map((gulp) => ourTask(gulp, node.label)).find(Boolean) : undefined;
    const task = byNode.get(node) ?? ours ?? standIn(node);
    byNode.set(node, task);
    return task;
  }

  function standIn({ label, nodes }: TreeNode): GulpTask {
    const task = Object.assign(() => {}, { displayName: label });
    parts.set(task, nodes.map(taskFor));
    return task;
  }

  return (task) => {
    const work = nodeOf(task) ? nodeOf(task)!.work : task;
    if (!parts.has(task) && typeof work === 'function') {
      const trees = instances.map((gulp) => treeOf(gulp, work));
      parts.set(
        task,
        trees.flatMap((tree) => (tree.branch ? [standIn(tree)] : tree.nodes.map(taskFor))),
      );
    }
    return parts.get(task) ?? [];
  };
}

/** gulp shows the trees of registered tasks only, but what it knows of a function is shared by all its instances. */
function treeOf(gulp: Gulp, task: GulpTask): TreeNode {
  const spare = new gulp.Gulp();
  spare.task('root', spare.series(task));
  const [root] = spare.tree({ deep: true }).nodes;
  return root.nodes[0].nodes[0];
}
