import { parentPort } from 'node:worker_threads';
import type { Read, Reads, ReadTracker } from '../cache/reads/tracker.js';
import { packFiles } from '../cache/results/stored-files.js';
import type { SluiceError } from '../core/error.js';
import { maxBufferOf } from '../core/limits.js';
import { type Made, runEach } from './execute-source.js';
import type { Steps } from './steps.js';
import { readSource } from './vinyl-files.js';
import { packError } from '../core/sent-error.js';
import type { EachAnswer, EachQuestion } from './worker-messages.js';

interface Thread {
  steps: Steps;
  tracker?: ReadTracker;
}

const ownReads: Reads = new Map();
const sent = new Set<Read>();

/** Makes this thread a worker for a task with `each`. If `setUp` throws, the thread ends, and the main thread does all the work. */
export function workForEach<Setup extends object>(setUp: (setup: Setup) => Thread | Promise<Thread>): void {
  let thread: Thread;
  let last = Promise.resolve();
  parentPort!.on('message', (question: Setup | EachQuestion) => {
    last = last.then(async () =>
      parentPort!.postMessage(
        'unit' in question ? await convert(question, thread) : Boolean((thread = await setUp(question))),
      ),
    );
  });
}

/** Without `files`, or if a stray throw ends this thread, the main thread converts the source. So errors are the same on any thread. */
async function convert({ unit, hash }: EachQuestion, { steps, tracker }: Thread): Promise<EachAnswer> {
  const answer: EachAnswer = { warnings: [], reads: [], written: [], doubts: [], hasReadArguments: false };
  const warn = (warning: SluiceError): void => void answer.warnings.push(packError(warning));
  try {
    const [file, { read }] = await readSource(unit, maxBufferOf({}));
    const make = (): Promise<Made> => runEach(file, steps, { warn, isUnguarded: true });
    const made = await (tracker?.inStep({ source: unit.source.path, reads: ownReads }, make) ?? make());
    if (read?.[0] === hash)
      Object.assign(answer, made, { files: packFiles(made.files, process.cwd(), Boolean(steps.all)) });
  } catch {
    // See above.
  }
  if (!tracker) return answer;
  answer.reads = [...tracker.reads.values(), ...ownReads.values()].filter((read) => read.byStep && !sent.has(read));
  for (const read of answer.reads) sent.add(read);
  answer.written = [...tracker.written.step];
  tracker.written.step.clear();
  return { ...answer, doubts: [...tracker.doubts], hasReadArguments: tracker.hasReadArguments };
}
