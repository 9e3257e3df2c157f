import { WorkerThread } from '../core/worker-thread.js';

/** Jobs, and how each is done on this thread or on a worker. */
export interface Schedule<Job, Answer> {
  /** The next job, or `undefined` if there is none for now. */
  next(): Job | undefined;
  here(job: Job): Promise<Answer>;
  /** Without it, all jobs are done here. */
  there?: (job: Job, worker: WorkerThread) => Promise<Answer>;
  /** Gets the answers in the order of their jobs. */
  done(job: Job, answer: Answer): Promise<void> | void;
  /** How many jobs a worker holds. With two, it never idles while this thread is busy. */
  perWorker(): number;
}

/** Worker threads that share jobs with the main thread. */
export class Pool implements Disposable {
  readonly #workers: WorkerThread[] = [];
  #onReady?: () => void;

  get size(): number {
    return this.#workers.length;
  }

  /** A worker gets no job until it has started, as the job would hold up all the others. */
  spawn(setup: unknown, script?: string): void {
    this.#workers.push(new WorkerThread(setup, () => this.#onReady?.(), script));
  }

  /** If a job fails, no other is begun. The answers that did come are still passed on. */
  async run<Job, Answer>(schedule: Schedule<Job, Answer>): Promise<void> {
    const queue: { job: Job; isOver: boolean; answer?: Answer }[] = [];
    const failures: unknown[] = [];
    /** A job counts from its start, though it may reach its worker only later. */
    const held = new Map<WorkerThread, number>();
    let wake = (): void => {};

    async function begin(work: (job: Job) => Promise<Answer>, job: Job): Promise<void> {
      const slot: (typeof queue)[number] = { job, isOver: false };
      queue.push(slot);
      try {
        slot.answer = await work(job);
      } catch (error) {
        failures.push(error);
      }
      slot.isOver = true;
    }
    const next = (): Job | undefined => (failures.length > 0 ? undefined : schedule.next());
    const feed = (): void => {
      const { there } = schedule;
      for (const worker of there ? this.#workers : []) {
        const count = (change: number): unknown => held.set(worker, (held.get(worker) ?? 0) + change);
        for (let job; worker.isReady && (held.get(worker) ?? 0) < schedule.perWorker() && (job = next()); count(1))
          void begin((taken) => there!(taken, worker), job).then(() => (count(-1), feed(), wake()));
      }
    };

    if (schedule.there) this.#onReady = feed;
    try {
      for (let job; ;) {
        feed();
        if (queue[0]?.isOver) {
          const { job: finished, answer } = queue.shift()!;
          if (answer !== undefined) await schedule.done(finished, answer);
        } else if ((job = next())) await begin((taken) => schedule.here(taken), job);
        else if (queue.length > 0) await new Promise<void>((resolve) => (wake = resolve));
        else break;
      }
    } catch (error) {
      failures.push(error);
    }
    if (schedule.there) this.#onReady = undefined;
    if (failures.length === 0) return;
    // The caller clears up next, so nothing may still be writing.
    await this.terminate();
    throw failures[0];
  }

  async terminate(): Promise<void> {
    await Promise.all(this.#workers.splice(0).map((worker) => worker.terminate()));
  }

  [Symbol.dispose](): void {
    void this.terminate();
  }
}
