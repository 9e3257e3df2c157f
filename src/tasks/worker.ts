import { parentPort, workerData } from 'node:worker_threads';
import { type Plugin, stepFor } from '../convert/plugin.js';
import { convertFile, type Job } from './convert-file.js';
import type { Stage } from './open-stages.js';
import { type Assignment, pack, type SentOutcome } from './worker-messages.js';

// The adapter for threads: makes the steps again from their descriptions, and converts batches of files.

const { steps, delivery, keepGoing } = workerData as Assignment;

const stages = Promise.all(
  steps.map(async ({ name, args }): Promise<Stage> => {
    const plugin = (await import(`../../plugins/${name}.js`)) as { default: Plugin<unknown[]> };
    const step = stepFor(plugin.default, [...args]);
    step.warmUp?.();
    return { step };
  }),
);

let hasStopped = false;

/** After a failure the answer may be shorter than the batch. */
async function convertBatch(batch: Job[]): Promise<void> {
  const ready = await stages;
  const outcomes: SentOutcome[] = [];
  for (const job of batch) {
    if (hasStopped) break;
    const outcome = await convertFile(job, ready, delivery);
    outcomes.push(pack(outcome));
    hasStopped = outcome.error !== undefined && !keepGoing;
  }
  parentPort!.postMessage(outcomes);
}

let last = Promise.resolve();
parentPort!.on('message', (batch: Job[]) => {
  last = last.then(() => convertBatch(batch));
});
