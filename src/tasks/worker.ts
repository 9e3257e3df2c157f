import { parentPort, workerData } from 'node:worker_threads';
import { lazy, packageFile } from '../convert/lazy.js';
import { type Plugin, stepFor } from '../convert/plugin.js';
import type { Job } from './convert-file.js';
import { convertGroup } from './convert-group.js';
import type { Stage } from './open-stages.js';
import { type Assignment, pack, type SentOutcome } from './worker-messages.js';

// The adapter for threads: makes the steps again from their descriptions, and converts batches of files.

const { steps, delivery, keepGoing } = workerData as Assignment;

const stages = steps.map(({ name, args }): Stage => {
  const step = stepFor(lazy<{ default: Plugin<unknown[]> }>(packageFile(`${name}.cjs`))().default, [...args]);
  step.warmUp?.();
  return { step };
});

const work = { stages, delivery, keepGoing };
let hasStopped = false;

/** After a failure the answer may be shorter than the batch. */
async function convertBatch(batch: Job[]): Promise<void> {
  const outcomes: SentOutcome[] = [];
  while (outcomes.length < batch.length && !hasStopped) {
    let next = outcomes.length;
    for (const outcome of await convertGroup(() => batch[next++], work)) {
      outcomes.push(pack(outcome));
      hasStopped ||= outcome.error !== undefined && !keepGoing;
    }
  }
  parentPort!.postMessage(outcomes);
}

let last = Promise.resolve();
parentPort!.on('message', (batch: Job[]) => {
  last = last.then(() => convertBatch(batch));
});
