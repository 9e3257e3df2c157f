import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { maxBufferOf, overMaxBuffer } from './limits.js';

/** How long contents wait for a reader before they take it that none will come. */
const PATIENCE_MS = 100;

/**
 * The converted contents of a streamed vinyl file. Conversion starts at once and runs one buffer ahead of the reader.
 * A failure waits here until there is a reader, because `gulp.dest` hangs on contents that failed before it got them.
 */
export class StreamedContents extends Readable {
  /** Settles when conversion has stopped, for whatever reason. */
  readonly converted: Promise<void>;
  #hasReader = false;
  #runsAhead = false;
  #failure?: Error;
  #wanted?: () => void;

  /** `failed` reports an error to the plugin's stream, and returns the error that the reader gets. */
  constructor(chunks: Iterable<Buffer> | AsyncIterable<Buffer>, failed: (error: unknown, isHeard: boolean) => Error) {
    super();
    this.converted = this.#pump(chunks).catch((error: unknown) => {
      if (this.destroyed) return;
      const isHeard = this.listenerCount('error') > 0;
      // With the plugin's stream told too, an unheard error here need not end the process.
      this.on('error', () => {});
      this.#failure = failed(error, isHeard);
      if (this.#hasReader || isHeard) this.destroy(this.#failure);
    });
  }

  /** Converts to the end even if nobody reads, for a step whose verdict matters more than its bytes. */
  async finish(): Promise<void> {
    await Promise.race([this.converted, delay(PATIENCE_MS)]);
    this.#runsAhead = true;
    if (!this.#hasReader) this.#wanted?.();
    await this.converted;
  }

  override read(size?: number): Buffer {
    this.#hasReader = true;
    if (this.#failure) this.destroy(this.#failure);
    return super.read(size) as Buffer;
  }

  override _read(): void {
    this.#wanted?.();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#wanted?.();
    done(error);
  }

  async #pump(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    const limit = maxBufferOf({});
    for await (const chunk of chunks) {
      if (this.destroyed) return;
      const wanted = new Promise<void>((resolve) => (this.#wanted = resolve));
      if (this.push(Buffer.from(chunk))) continue;
      if (this.#hasReader || !this.#runsAhead) await wanted;
      else if (this.readableLength > limit) throw overMaxBuffer('output that nothing reads', limit);
    }
    this.push(null);
  }
}
