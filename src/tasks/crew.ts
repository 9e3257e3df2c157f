import { availableParallelism } from 'node:os';
import type { Job, Outcome } from './convert-file.js';
import { convertGroup } from './convert-group.js';
import type { Delivery } from './output-file.js';
import type { Run } from './run.js';
import type { OwnSteps } from './stages.js';
import { describe } from './step-description.js';
import { WorkerThread } from './worker-thread.js';

/** About what it takes to start a worker and warm it up. Less work than this is done sooner without one. */
const WORKER_PAYS_AFTER_MS = 120;
const FILES_THAT_ALWAYS_PAY = 1500;
const LARGEST_BATCH = 128;
/** Each batch takes this small a part of a thread's share of what is left, so that all threads finish together. */
const BATCHES_AHEAD = 8;

export interface Listener {
  finished(job: Job, outcome: Outcome): void;
  /** How much of the main thread's present file has been read. */
  progress(share: number): void;
}

/** The threads that convert one task's files: this one, and workers once it is clear that they will pay. */
export class Crew implements Disposable {
  readonly #workers: WorkerThread[] = [];
  #threads: number;

  constructor(
    private readonly steps: OwnSteps,
    private readonly delivery: Delivery,
    private readonly run: Run,
  ) {
    this.#threads = steps.isSerializable ? (run.jobs ?? availableParallelism()) : 1;
  }

  /** Hires for the work that lies ahead. Called early, it lets workers start while the run is still being planned. */
  expect(files: number, milliseconds = 0): void {
    const worthwhile = Math.floor(Math.max(files / FILES_THAT_ALWAYS_PAY, milliseconds / WORKER_PAYS_AFTER_MS));
    while (this.#workers.length < Math.min(worthwhile, this.#threads - 1, files)) {
      this.run.tuneForWorkers?.();
      const steps = this.steps.stages.map(({ step }) => describe(step));
      this.#workers.push(new WorkerThread({ steps, delivery: this.delivery, keepGoing: this.run.keepGoing ?? false }));
    }
  }

  workAlone(): void {
    this.#threads = 1;
  }

  async convert(jobs: Job[], listener: Listener): Promise<void> {
    const { keepGoing = false, signal } = this.run;
    const feeding: Promise<unknown>[] = [];
    const started = Date.now();
    let next = 0;
    let death: Error | undefined;

    const abandon = (error: unknown): void => {
      death ??= error as Error;
      next = jobs.length;
    };
    const finished = (job: Job, outcome: Outcome): void => {
      if (outcome.error && !keepGoing) next = jobs.length;
      listener.finished(job, outcome);
    };
    const batchSize = (): number =>
      Math.min(LARGEST_BATCH, Math.ceil((jobs.length - next) / (this.#threads * BATCHES_AHEAD)));
    const feed = async (worker: WorkerThread): Promise<void> => {
      while (next < jobs.length) {
        const batch = jobs.slice(next, (next += batchSize()));
        (await worker.convert(batch)).forEach((outcome, index) => finished(batch[index], outcome));
      }
    };
    const employ = (done: number): void => {
      const [left, elapsed] = [jobs.length - next, Date.now() - started];
      this.expect(left, elapsed < WORKER_PAYS_AFTER_MS / 3 || done <= 0 ? 0 : (elapsed / done) * left);
      for (const worker of this.#workers.slice(feeding.length)) {
        this.run.tuneForWorkers?.();
        // With many files a second batch waits at each worker, which then never idles while this thread is busy.
        feeding.push(Promise.all([feed(worker), batchSize() > 1 && feed(worker)]).catch(abandon));
      }
    };
    const progress = (share: number): void => {
      listener.progress(share);
      if (feeding.length < this.#threads - 1) employ(next - 1 + share);
    };

    const interrupt = (): void => void (abandon(signal!.reason), this.#dismiss());
    signal?.throwIfAborted();
    signal?.addEventListener('abort', interrupt);
    try {
      if (this.#threads > 1) employ(0);
      const work = { stages: this.steps.stages, delivery: this.delivery, keepGoing, signal, progress };
      while (next < jobs.length) {
        const [first, end] = [next, next + batchSize()];
        const outcomes = await convertGroup(() => (next < end ? jobs[next++] : undefined), work);
        outcomes.forEach((outcome, index) => {
          if (!(outcome.error && signal?.aborted)) finished(jobs[first + index], outcome);
        });
      }
      await Promise.all(feeding);
    } finally {
      signal?.removeEventListener('abort', interrupt);
    }
    if (!death) return;
    // The caller clears up next, so nothing may still be writing.
    await this.#dismiss();
    throw death;
  }

  [Symbol.dispose](): void {
    void this.#dismiss();
  }

  #dismiss(): Promise<unknown> {
    return Promise.all(this.#workers.map((worker) => worker.stop()));
  }
}
