import type { Job, Outcome } from './convert-file.js';
import { Thread } from './thread.js';
import { type Assignment, type SentOutcome, unpack } from './worker-messages.js';

/** A thread that converts batches of files: see worker.ts. */
export class WorkerThread extends Thread<Job[], SentOutcome[]> {
  constructor(assignment: Assignment) {
    super('worker.cjs', assignment);
  }

  async convert(batch: Job[]): Promise<Outcome[]> {
    return (await this.ask(batch)).map(unpack);
  }
}
