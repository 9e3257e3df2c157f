import { availableParallelism } from 'node:os';
import { convertFile, type Job, type Outcome } from './convert-file.js';
import type { Delivery } from './output-file.js';
import type { Stage } from './open-stages.js';
import type { Run } from './run.js';
import { WorkerThread } from './worker-thread.js';

/** About what it takes to start a worker and warm it up. Less work than this is done sooner without one. */
const WORKER_PAYS_AFTER_MS = 120;
const FILES_THAT_ALWAYS_PAY = 1500;
const LARGEST_BATCH = 64;

export interface Work {
  jobs: Job[];
  stages: Stage[];
  /** Whether other threads can make the same stages. */
  isPortable: boolean;
  delivery: Delivery;
  finished(job: Job, outcome: Outcome): void;
  /** How much of the main thread's present file has been read. */
  progress(share: number): void;
}

/** Converts the files on this thread, and calls in workers once it is clear that they will pay. */
export async function shareWork(work: Work, run: Run): Promise<void> {
  const { jobs, stages, delivery } = work;
  const { keepGoing = false, signal } = run;
  const threads = work.isPortable ? (run.jobs ?? availableParallelism()) : 1;
  const workers: WorkerThread[] = [];
  const feeding: Promise<void>[] = [];
  const started = Date.now();
  let next = 0;
  let death: Error | undefined;

  function finished(job: Job, outcome: Outcome): void {
    if (outcome.error && !keepGoing) next = jobs.length;
    work.finished(job, outcome);
  }

  /** Batches shrink toward the end, so that all threads finish together. */
  async function feed(worker: WorkerThread): Promise<void> {
    while (next < jobs.length) {
      const size = Math.min(LARGEST_BATCH, Math.ceil((jobs.length - next) / (threads * 8)));
      const batch = jobs.slice(next, (next += size));
      (await worker.convert(batch)).forEach((outcome, index) => finished(batch[index], outcome));
    }
  }

  function hireIfItPays(done: number): void {
    const left = jobs.length - next;
    if (workers.length > 0 || threads === 1 || left === 0) return;
    const elapsed = Date.now() - started;
    const expected = elapsed < WORKER_PAYS_AFTER_MS / 3 ? 0 : (elapsed / done) * left;
    const count = Math.floor(Math.max(expected / WORKER_PAYS_AFTER_MS, left / FILES_THAT_ALWAYS_PAY));
    if (count === 0) return;
    run.beforeLargeBatch?.();
    const steps = stages.map(({ step: { name, args } }) => ({ name, args }));
    while (workers.length < Math.min(count, threads - 1, left))
      workers.push(new WorkerThread({ steps, delivery, keepGoing }));
    // With many files, a second batch waits at each worker, which then never idles while this thread is busy.
    for (const worker of left > threads * 8 ? [...workers, ...workers] : workers)
      feeding.push(feed(worker).catch(abandon));
  }

  function abandon(error: unknown): void {
    death ??= error as Error;
    next = jobs.length;
  }

  const stopWorkers = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.stop()));
  const interrupt = (): void => void (abandon(signal!.reason), stopWorkers());
  signal?.addEventListener('abort', interrupt);
  try {
    signal?.throwIfAborted();
    hireIfItPays(0);
    while (next < jobs.length) {
      const done = next;
      const job = jobs[next++];
      const progress = (share: number): void => (hireIfItPays(done + share), work.progress(share));
      const outcome = await convertFile(job, stages, delivery, { signal, progress });
      if (!(outcome.error && signal?.aborted)) finished(job, outcome);
    }
    await Promise.all(feeding);
    if (death) throw death;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await stopWorkers();
  }
}
