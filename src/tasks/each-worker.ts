import { workForEach } from '../run/each-thread.js';
import type { EachSetup } from '../run/worker-messages.js';
import { loadTasks } from './gulpfile.js';
import { taskNamed } from './order.js';
import { fileWorkOf } from './task-node.js';
import { startTracking } from './tracking.js';

// A thread of the pool for a task with `each`. It loads the gulpfile again, and takes the task by its name.

workForEach(async ({ gulpfile, task, invocation, argv, environment, isSharded }: EachSetup) => {
  process.argv = argv;
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
  const tracker = startTracking(invocation, gulpfile);
  // What the gulpfile prints as it loads has been printed once.
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.write = () => true;
  await loadTasks(gulpfile);
  for (const stream of streams) Reflect.deleteProperty(stream, 'write');
  return { tracker, steps: fileWorkOf(taskNamed(task)!)!.makeSteps!(isSharded) };
});
