import { availableParallelism } from 'node:os';
import type { Job, Outcome } from './convert-file.js';
import { convertGroup } from './convert-group.js';
import type { Delivery } from './output-file.js';
import type { Run } from './run.js';
import type { OwnSteps } from './stages.js';
import { WorkerThread } from './worker-thread.js';

/** About what it takes to start a worker and warm it up. Less work than this is done sooner without one. */
const WORKER_PAYS_AFTER_MS = 120;
const FILES_THAT_ALWAYS_PAY = 1500;
const LARGEST_BATCH = 128;

export interface Listener {
  finished(job: Job, outcome: Outcome): void;
  /** How much of the main thread's present file has been read. */
  progress(share: number): void;
}

/** The threads that convert one task's files: this one, and workers once it is clear that they will pay. */
export class Crew {
  readonly #workers: WorkerThread[] = [];
  readonly #threads: number;

  constructor(
    private readonly steps: OwnSteps,
    private readonly delivery: Delivery,
    private readonly run: Run,
  ) {
    this.#threads = steps.isDescribable ? (run.jobs ?? availableParallelism()) : 1;
  }

  /** Hires for the work that lies ahead. Called early, it lets workers start while the run is still being planned. */
  expect(files: number, milliseconds = 0): void {
    const worthwhile = Math.floor(Math.max(files / FILES_THAT_ALWAYS_PAY, milliseconds / WORKER_PAYS_AFTER_MS));
    while (this.#workers.length < Math.min(worthwhile, this.#threads - 1, files)) {
      const steps = this.steps.stages.map(({ step: { name, args } }) => ({ name, args }));
      this.#workers.push(new WorkerThread({ steps, delivery: this.delivery, keepGoing: this.run.keepGoing ?? false }));
    }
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
    /** Batches shrink toward the end, so that all threads finish together. */
    const batchSize = (): number => Math.min(LARGEST_BATCH, Math.ceil((jobs.length - next) / (this.#threads * 8)));
    const feed = async (worker: WorkerThread): Promise<void> => {
      while (next < jobs.length) {
        const batch = jobs.slice(next, (next += batchSize()));
        (await worker.convert(batch)).forEach((outcome, index) => finished(batch[index], outcome));
      }
    };
    const progress = (share: number): void => {
      listener.progress(share);
      if (feeding.length === this.#threads - 1) return;
      const [left, elapsed] = [jobs.length - next, Date.now() - started];
      this.expect(left, elapsed < WORKER_PAYS_AFTER_MS / 3 ? 0 : (elapsed / Math.max(next - 1 + share, 0.01)) * left);
      for (const worker of this.#workers.slice(feeding.length)) {
        if (feeding.length === 0) this.run.beforeLargeBatch?.();
        // With many files a second batch waits at each worker, which then never idles while this thread is busy.
        feeding.push(Promise.all([feed(worker), left > this.#threads * 8 && feed(worker)]).catch(abandon));
      }
    };

    const interrupt = (): void => void (abandon(signal!.reason), this.dismiss());
    signal?.throwIfAborted();
    progress(0);
    signal?.addEventListener('abort', interrupt);
    try {
      const work = { stages: this.steps.stages, delivery: this.delivery, keepGoing, signal, progress };
      while (next < jobs.length) {
        const [first, end] = [next, next + batchSize()];
        const outcomes = await convertGroup(() => (next < end ? jobs[next++] : undefined), work);
        outcomes.forEach(
          (outcome, index) => (outcome.error && signal?.aborted) || finished(jobs[first + index], outcome),
        );
      }
      await Promise.all(feeding);
    } finally {
      signal?.removeEventListener('abort', interrupt);
    }
    if (!death) return;
    // The caller clears up next, so nothing may still be writing.
    await this.dismiss();
    throw death;
  }

  dismiss(): Promise<unknown> {
    return Promise.all(this.#workers.map((worker) => worker.stop()));
  }
}
