import type { ByteSink } from '../../core/byte-sink.js';
import { type SentError, unpackError } from '../../core/sent-error.js';
import { WorkerThread } from '../../core/worker-thread.js';
import type { RecordBatch, SentBatch } from './batch.js';
import type { Settings } from './options.js';
import type { Program } from './program.js';
import type { Ending } from './real-jq.js';

export interface Setup {
  filter: string;
  settings: Settings;
  /** Shared. Counts the questions, so that the worker can sleep until the next. */
  asked: Int32Array;
}

export interface Question {
  batch: SentBatch;
  isLast: boolean;
}

/** Without an ending, jq waits for more input. */
export interface Answer {
  output: Uint8Array;
  messages: Uint8Array;
  ending?: Omit<Ending, 'error'> & { error?: SentError };
}

/** One run of real jq that gets its input bit by bit. jq cannot pause in `input`, so it needs a thread that may block. */
export class JqThread {
  readonly #asked = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker: WorkerThread;

  constructor(
    { filter, settings }: Program,
    private readonly signal?: AbortSignal,
  ) {
    const setup: Setup = { filter, settings, asked: this.#asked };
    this.#worker = new WorkerThread(setup, undefined, 'jq-worker.cjs');
    signal?.addEventListener('abort', this.stop, { once: true });
  }

  /** Returns once jq has ended or wants more. */
  async run(batch: RecordBatch, isLast: boolean, sink: ByteSink): Promise<Ending | undefined> {
    const question: Question = { batch: batch.pack(), isLast };
    const answer = this.#worker.ask<Answer>(question);
    batch.clear();
    Atomics.add(this.#asked, 0, 1);
    Atomics.notify(this.#asked, 0);
    this.#worker.keepAlive(true);
    const { output, messages, ending } = await answer;
    // If the input fails, no further question comes.
    this.#worker.keepAlive(false);
    sink.append(Buffer.from(output.buffer, output.byteOffset, output.length));
    if (messages.length > 0) process.stderr.write(messages);
    if (!ending) return undefined;
    this.stop();
    return { ...ending, error: ending.error && unpackError(ending.error) };
  }

  readonly stop = (): void => {
    this.signal?.removeEventListener('abort', this.stop);
    void this.#worker.terminate();
  };
}
