import type { Job } from './convert-file.js';
import { convertGroup } from './convert-group.js';
import { stepFrom } from './step-description.js';
import { answer } from './thread.js';
import { type Assignment, pack, type SentOutcome } from './worker-messages.js';

// The adapter for threads: makes the steps again from their descriptions, and converts batches of files.

answer(({ steps, delivery, keepGoing }: Assignment) => {
  const stages = steps.map((description) => ({ step: stepFrom(description) }));
  for (const { step } of stages) step.warmUp?.();
  const work = { stages, delivery, keepGoing };
  let hasStopped = false;

  // After a failure the answer may be shorter than the batch.
  return async (batch: Job[]) => {
    const outcomes: SentOutcome[] = [];
    while (outcomes.length < batch.length && !hasStopped) {
      let next = outcomes.length;
      for (const outcome of await convertGroup(() => batch[next++], work)) {
        outcomes.push(pack(outcome));
        hasStopped ||= outcome.error !== undefined && !keepGoing;
      }
    }
    return outcomes;
  };
});
