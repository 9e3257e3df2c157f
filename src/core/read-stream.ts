import { SluiceError } from './error.js';

type Listener = (value: unknown) => void;

/** The least that Node's streams, streamx (gulp 5), readable-stream 2 (gulp 4) and bare emitters have in common. */
export interface Emitting {
  on(event: string, listener: Listener): unknown;
  removeListener?(event: string, listener: Listener): unknown;
  pipe?: unknown;
  pause?(): unknown;
  resume?(): unknown;
  destroy?(): unknown;
  close?(): unknown;
  readonly destroyed?: boolean;
  readonly readableEnded?: boolean;
  readonly errored?: Error | null;
}

/**
 * Iterates over a stream by its events, since `for await` hangs on some of gulp's streams and is missing from others.
 * The stream is paused while an item waits, and closed when the reader leaves early, even in the middle of a wait.
 * Failures are caught from the start, and thrown when the reader gets to them.
 */
export class StreamReader<Item> implements AsyncIterableIterator<Item> {
  #waiting: Item[] = [];
  #taken = 0;
  #ending?: { error?: unknown };
  #wake?: () => void;
  #isListening = false;

  /** `onFailure` hears of a failure at once, without waiting for the reader. */
  constructor(
    private readonly stream: Emitting,
    closedEarly: () => Error,
    private readonly onFailure?: (error: unknown) => void,
  ) {
    if (stream.readableEnded) this.#end({});
    else if (stream.destroyed) this.#end({ error: stream.errored ?? closedEarly() });
    stream.on('error', (error) => this.#end({ error }));
    stream.on('end', () => this.#end({}));
    stream.on('close', () => this.#ending ?? this.#end({ error: closedEarly() }));
    // A stream keeps its data until it is asked. A bare emitter does not.
    if (!stream.pipe) this.#listen();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Item>> {
    while (this.#taken === this.#waiting.length) {
      [this.#waiting, this.#taken] = [[], 0];
      if (this.#ending && 'error' in this.#ending) throw this.#ending.error;
      if (this.#ending) return { done: true, value: undefined };
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#listen();
        this.stream.resume?.();
      });
    }
    return { done: false, value: this.#waiting[this.#taken++] };
  }

  return(): Promise<IteratorResult<Item>> {
    const { stream } = this;
    const hasEnded = this.#ending !== undefined && !('error' in this.#ending);
    [this.#waiting, this.#taken, this.#ending] = [[], 0, {}];
    this.#wake?.();
    stream.removeListener?.('data', this.#onData);
    if (!hasEnded) void (stream.destroy ? stream.destroy() : stream.close?.());
    return Promise.resolve({ done: true, value: undefined });
  }

  readonly #onData = (item: unknown): void => {
    if (this.#ending) return;
    this.#waiting.push(item as Item);
    this.stream.pause?.();
    this.#wake?.();
  };

  #listen(): void {
    if (!this.#isListening) this.stream.on('data', this.#onData);
    this.#isListening = true;
  }

  #end(how: { error?: unknown }): void {
    if (this.#ending) return;
    this.#ending = how;
    if ('error' in how) this.onFailure?.(how.error);
    this.#wake?.();
  }
}

/** The bytes of a vinyl file's streamed contents. */
export function readContents(contents: Emitting): AsyncGenerator<Buffer> {
  const reason =
    'the contents closed before their end; gulp.src does that to large streams unless given encoding: false';
  const chunks = new StreamReader<Uint8Array | string>(contents, () => new SluiceError('IO', reason));
  return (async function* () {
    for await (const chunk of chunks) yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
  })();
}
