import type { Worker } from 'node:worker_threads';
import { reasonOf, SluiceError } from '../convert/error.js';
import { lazy, packageFile } from '../convert/lazy.js';
import type { Job, Outcome } from './convert-file.js';
import { type Assignment, type SentOutcome, unpack } from './worker-messages.js';

const threads = lazy<typeof import('node:worker_threads')>('node:worker_threads');

/**
 * The main thread's end of a worker. Batches are answered in order; if the thread dies, all that wait fail,
 * where a pool such as tinypool leaves them waiting for ever.
 */
export class WorkerThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve: (outcomes: Outcome[]) => void; reject: (error: Error) => void }[] = [];
  #death?: SluiceError;

  constructor(assignment: Assignment) {
    // The process's own flags are for its main script: `--input-type`, for one, stops a worker from starting.
    this.#worker = new (threads().Worker)(packageFile('worker.cjs'), { workerData: assignment, execArgv: [] })
      .on('message', (outcomes: SentOutcome[]) => this.#waiting.shift()?.resolve(outcomes.map(unpack)))
      .on('error', (cause) => this.#died(reasonOf(cause), cause))
      .on('exit', (code) => this.#died(`exit code ${code}`));
  }

  convert(batch: Job[]): Promise<Outcome[]> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#waiting.push({ resolve, reject });
      this.#worker.postMessage(batch);
    });
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }

  #died(reason: string, cause?: unknown): void {
    this.#death ??= new SluiceError('TASK', `a worker thread died: ${reason}`, { cause });
    for (const { reject } of this.#waiting.splice(0)) reject(this.#death);
  }
}
