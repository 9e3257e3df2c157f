import type { Worker } from 'node:worker_threads';
import { reasonOf, SluiceError } from './error.js';
import { lazy, packageFile } from './lazy.js';
import { untracked } from './untracked.js';

const threads = lazy<typeof import('node:worker_threads')>('node:worker_threads');

/**
 * The main thread's end of a worker. Questions are answered in order. If the thread dies, all that wait fail,
 * where a pool such as tinypool leaves them waiting for ever.
 */
export class WorkerThread {
  isReady = false;
  readonly #worker: Worker;
  readonly #waiting: { resolve: (answer: never) => void; reject: (error: Error) => void }[] = [];
  #death?: SluiceError;

  /** If it never starts, the other threads manage without it. */
  constructor(setup: unknown, onReady: () => void = () => {}, script = 'worker.cjs') {
    // The process's own flags are for its main script: `--input-type`, for one, stops a worker from starting.
    this.#worker = untracked(() => new (threads().Worker)(packageFile(script), { execArgv: [] }))
      .on('message', (answer) => this.#waiting.shift()?.resolve(answer as never))
      .on('error', (cause) => this.#died(reasonOf(cause), cause))
      .on('exit', (code) => this.#died(`exit code ${code}`));
    this.ask(setup).then(
      () => ((this.isReady = true), onReady()),
      () => {},
    );
  }

  ask<Answer>(question: unknown): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#waiting.push({ resolve, reject });
      this.#worker.postMessage(question);
    });
  }

  /** Whether the process waits for this thread, as it does at first. */
  keepAlive(isOn: boolean): void {
    this.#worker[isOn ? 'ref' : 'unref']();
  }

  async terminate(): Promise<void> {
    await this.#worker.terminate();
  }

  #died(reason: string, cause?: unknown): void {
    this.isReady = false;
    this.#death ??= new SluiceError('TASK', `a worker thread died: ${reason}`, { cause });
    for (const { reject } of this.#waiting.splice(0)) reject(this.#death);
  }
}
