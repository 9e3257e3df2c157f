import type { ResourceLimits, Worker } from 'node:worker_threads';
import { reasonOf, SluiceError } from '../core/error.js';
import { lazy, packageFile } from '../core/lazy.js';

const threads = lazy<typeof import('node:worker_threads')>('node:worker_threads');

/**
 * The main thread's end of a worker. Questions are answered in order; if the thread dies, all that wait fail,
 * where a pool such as tinypool leaves them waiting for ever.
 */
export class Thread<Question, Answer> {
  readonly #worker: Worker;
  readonly #waiting: { resolve: (answer: Answer) => void; reject: (error: Error) => void }[] = [];
  #death?: SluiceError;

  /** `script` is among the bundles, and calls `answer`. */
  constructor(script: string, assignment: unknown, resourceLimits?: ResourceLimits) {
    // The process's own flags are for its main script: `--input-type`, for one, stops a worker from starting.
    this.#worker = new (threads().Worker)(packageFile(script), { workerData: assignment, execArgv: [], resourceLimits })
      .on('message', (answer: Answer) => this.#waiting.shift()?.resolve(answer))
      .on('error', (cause) => this.#died(reasonOf(cause), cause))
      .on('exit', (code) => this.#died(`exit code ${code}`));
  }

  ask(question: Question): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#waiting.push({ resolve, reject });
      this.#worker.postMessage(question);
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

/** The worker's end. `prepare` gets the assignment, and returns what answers the questions, one at a time. */
export function answer<Assignment, Question>(
  prepare: (assignment: Assignment) => (question: Question) => unknown,
): void {
  const port = threads().parentPort!;
  const respond = prepare(threads().workerData as Assignment);
  let last = Promise.resolve();
  port.on('message', (question: Question) => {
    last = last.then(async () => port.postMessage(await respond(question)));
  });
}
