import { Duplex } from 'node:stream';
import { SluiceError } from '../core/error.js';
import { checkNoMore } from '../core/options.js';

/** An object stream for a producer that pushes. Every `write` and `end` callback is called once, whatever the reader does. */
export interface Channel extends Duplex {
  /** From the call of `end` until all is read. */
  isEnding(): boolean;
  /** All is read, or the channel was closed early. */
  isEnded(): boolean;
  isEndingOrEnded(): boolean;
  abort(reason?: unknown): void;
  /** Resolves when the reader has read all or has left; rejects after `abort` or an error. */
  result(): Promise<void>;
}

export function channel(...none: []): Channel {
  checkNoMore('channel', none);
  return new ChannelStream();
}

class ChannelStream extends Duplex implements Channel {
  /** The callback of the write that filled the buffer. */
  #held?: (error?: Error) => void;
  #isAborted = false;
  readonly #result = new Promise<void>((resolve, reject) => {
    // A reader that leaves a `for await` destroys the stream with an AbortError, which is no failure.
    this.on(
      'error',
      (error: NodeJS.ErrnoException) => (this.#isAborted || error.code !== 'ABORT_ERR') && reject(error),
    );
    this.on('close', resolve);
  });

  constructor() {
    super({ objectMode: true });
    this.#result.catch(() => {});
  }

  isEnding(): boolean {
    return this.writableEnded && !this.isEnded();
  }

  isEnded(): boolean {
    return this.readableEnded || this.destroyed;
  }

  isEndingOrEnded(): boolean {
    return this.writableEnded || this.isEnded();
  }

  abort(reason?: unknown): void {
    this.#isAborted = true;
    this.destroy(AbortSignal.abort(reason || undefined).reason as Error);
  }

  result(): Promise<void> {
    return this.#result;
  }

  override _write(item: unknown, _encoding: string, done: (error?: Error) => void): void {
    this.#held = done;
    if (this.push(item)) this.#release();
  }

  override _final(done: () => void): void {
    this.push(null);
    done();
  }

  override _read(): void {
    this.#release();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (this.#held) this.#release(error ?? new SluiceError('IO', "the channel's reader has left"));
    done(error);
  }

  #release(error?: Error): void {
    const held = this.#held;
    this.#held = undefined;
    held?.(error);
  }
}
