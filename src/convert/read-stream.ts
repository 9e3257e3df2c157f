import { SluiceError } from './error.js';

/** The least that Node's streams, streamx (gulp 5) and readable-stream 2 (gulp 4) have in common. */
export interface Emitting {
  on(event: string, listener: (value: unknown) => void): unknown;
  pause?(): unknown;
  resume?(): unknown;
  destroy?(): unknown;
  readonly destroyed?: boolean;
  readonly readableEnded?: boolean;
  readonly errored?: Error | null;
}

/**
 * Iterates over a stream by its events, since `for await` hangs on some of gulp's streams and is missing from others.
 * The stream is paused while an item waits, and destroyed when the reader leaves early.
 * Failures are caught from this call on, and thrown when the reader gets to them.
 */
export function readStream<Item>(stream: Emitting, closedEarly: () => Error): AsyncGenerator<Item> {
  const waiting: Item[] = [];
  let ending: { error?: unknown } | undefined;
  let wake = (): void => {};
  const end = (how: { error?: unknown }): void => {
    ending ??= how;
    wake();
  };

  if (stream.readableEnded) end({});
  else if (stream.destroyed) end({ error: stream.errored ?? closedEarly() });
  stream.on('error', (error: unknown) => end({ error }));
  stream.on('end', () => end({}));
  stream.on('close', () => ending ?? end({ error: closedEarly() }));

  return (async function* () {
    stream.on('data', (item) => {
      waiting.push(item as Item);
      stream.pause?.();
      wake();
    });
    try {
      while (waiting.length > 0 || !ending) {
        if (waiting.length > 0) yield* waiting.splice(0);
        else await new Promise<void>((resolve) => ((wake = resolve), stream.resume?.()));
      }
      if ('error' in ending) throw ending.error;
    } finally {
      if (!ending) stream.destroy?.();
    }
  })();
}

/** The bytes of a vinyl file's streamed contents. */
export function readContents(contents: Emitting): AsyncGenerator<Buffer> {
  const reason =
    'the contents closed before their end; gulp.src does that to large streams unless given encoding: false';
  const chunks = readStream<Uint8Array | string>(contents, () => new SluiceError('IO', reason));
  return (async function* () {
    for await (const chunk of chunks) yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
  })();
}
