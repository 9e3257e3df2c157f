import { parentPort } from 'node:worker_threads';
import type { Read, Reads, ReadTracker } from '../cache/reads/tracker.js';
import { packFiles } from '../cache/results/stored-files.js';
import type { SluiceError } from '../core/error.js';
import { maxBufferOf } from '../core/limits.js';
import { runEach } from '../run/execute-source.js';
import type { Steps } from '../run/steps.js';
import { readSource } from '../run/vinyl-files.js';
import { type EachAnswer, type EachQuestion, type EachSetup, packError } from '../run/worker-messages.js';
import { loadTasks } from './gulpfile.js';
import { taskNamed } from './order.js';
import { fileWorkOf } from './task-node.js';
import { startTracking } from './tracking.js';

// A thread of the pool for a task with `each`. It loads the gulpfile again, and takes the task by its name.

let tracker: ReadTracker;
let steps: Steps;
const ownReads: Reads = new Map();
const sent = new Set<Read>();

/** If this throws, the thread ends, and the main thread does all the work. */
async function setUp({ gulpfile, task, invocation, argv, environment, isSharded }: EachSetup): Promise<true> {
  process.argv = argv;
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
  tracker = startTracking(invocation, gulpfile);
  // What the gulpfile prints as it loads has been printed once.
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.write = () => true;
  await loadTasks(gulpfile);
  for (const stream of streams) Reflect.deleteProperty(stream, 'write');
  steps = fileWorkOf(taskNamed(task)!)!.makeSteps!(isSharded);
  return true;
}

/** Without `files`, the main thread converts the source itself. That also makes every error the same on any thread. */
async function convert({ unit, hash }: EachQuestion): Promise<EachAnswer> {
  const answer: EachAnswer = { warnings: [], reads: [], doubts: [], hasReadArguments: false };
  const warn = (warning: SluiceError): void => void answer.warnings.push(packError(warning));
  try {
    const [file, { read }] = await readSource(unit, maxBufferOf({}));
    const scope = { source: unit.source.path, reads: ownReads };
    const made = await tracker.inStep(scope, () => runEach(file, steps, { warn }));
    if (read?.[0] === hash)
      Object.assign(answer, made, { files: packFiles(made.files, process.cwd(), Boolean(steps.all)) });
  } catch {
    // See above.
  }
  answer.reads = [...tracker.reads.values(), ...ownReads.values()].filter((read) => read.byStep && !sent.has(read));
  for (const read of answer.reads) sent.add(read);
  return { ...answer, doubts: [...tracker.doubts], hasReadArguments: tracker.hasReadArguments };
}

let last = Promise.resolve();
parentPort!.on('message', (question: EachSetup | EachQuestion) => {
  last = last.then(async () =>
    parentPort!.postMessage(await ('unit' in question ? convert(question) : setUp(question))),
  );
});
