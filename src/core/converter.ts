import type Vinyl from 'vinyl';
import type { SluiceError } from './error.js';
import type { MediaType } from './media-type.js';
import type { EditLog } from './source-map/edit-log.js';

/** Bytes that are ready, or a series of them for an engine that has to wait or has much to say. */
export type Output = Buffer | AsyncIterable<Buffer>;

/**
 * The one contract behind every plugin. A converter is made anew for each file, and knows nothing of
 * streams or disks. Its result must not depend on where the input is cut.
 *
 * Buffers are lent, in both directions: each is valid until the next call, and whoever wants one for
 * longer copies it. That lets a file of any size pass through the same few blocks of memory.
 */
export interface Converter<Result extends Output = Output> {
  /** Takes the next chunk and returns what is certain so far. */
  write(chunk: Buffer): Result;
  /** Returns the rest, once the input has ended. */
  flush(): Result;
  /** It wants no more input, so the source can be closed. See `FileContext.enough`. */
  readonly isDone?: boolean;
}

/** What a converter may know about its input, and how it speaks up. Each adapter supplies one. */
export interface FileContext {
  /** Absolute. A byte stream may have none. */
  readonly path?: string;
  /** The path below the glob's base, with forward slashes; `-` when there is no path. */
  readonly relative: string;
  /** Stdin and other byte streams: output must not wait for input that may never come. */
  readonly live: boolean;
  /** The user gave this very file to a command, and not a folder or a glob that holds it. */
  readonly isNamed?: boolean;
  /** The input's length in bytes, where that is known. Only a hint: it spares waiting, and never changes a result. */
  readonly size?: number;
  /** A plugin that writes something new empties it, for the plugins after it. */
  readonly mediaType?: MediaType;
  /** Gives memory that is the converter's only until its last output is taken, and then serves the next file. */
  readonly allocate?: (size: number) => Buffer;
  /** Built on demand where the adapter has none, so leave it alone on hot paths. */
  vinyl(): Vinyl;
  /** The file's `data` property, which is created on first use. */
  data(): Record<string, unknown>;
  /** Puts off work on `data` until something can read it, which may be never. */
  beforeDataIsRead?(fill: () => void): void;
  warn: (warning: SluiceError) => void;
  /** Says that the present call's output is the last. Nothing more is written, and `flush` is not called. */
  enough?(): void;
  /** Its signal is aborted when the reader leaves, for a converter that has waits of its own to cut short. */
  readonly reader?: { readonly signal: AbortSignal };
  /** Names another file that the output depends on. Call it before reading the file, and also for one that is missing. */
  dependsOn?(path: string): void;
  /** Where events go, if anyone may be listening. */
  readonly events?: Pick<NodeJS.EventEmitter, 'emit' | 'listenerCount'>;
  /** Tells a fact about the file, as JSON, to whoever runs the plugin. It is remembered with the file's result. */
  readonly report?: (name: string, value: unknown) => void;
  /** Only for a file with a source map. An engine that knows its edits tells them here; those of others are inferred. */
  readonly editLog?: EditLog;
  /** The outputs of several files go to one stream. */
  readonly sharesOutput?: boolean;
}

export const NOTHING: Buffer = Buffer.alloc(0);

/** Fits the processor's cache. At two bytes a character, its text still stays out of V8's slow large-object space. */
export const CHUNK_SIZE = 60 * 1024;

export const passThrough: Converter<Buffer> = { write: (chunk) => chunk, flush: () => NOTHING };

/** Shows the input to a converter, and passes it on unchanged. */
export function observing(converter: Converter): Converter<Buffer> {
  return { write: (chunk) => (converter.write(chunk), chunk), flush: () => (converter.flush(), NOTHING) };
}

/** One output and then another. `next` is called only when `first` no longer needs its lent buffers. */
export function joinOutputs<Result extends Output>(first: Result, next: () => Result): Result;
export function joinOutputs(first: Output, next: () => Output): Output {
  if (!Buffer.isBuffer(first)) return inTurn(first, next);
  if (first.length === 0) return next();
  const kept = Buffer.from(first);
  const second = next();
  if (!Buffer.isBuffer(second)) return inTurn(kept, () => second);
  return second.length === 0 ? kept : Buffer.concat([kept, second]);
}

async function* inTurn(first: Output, next: () => Output): AsyncGenerator<Buffer> {
  yield* chunksOf(first);
  yield* chunksOf(next());
}

export function chunksOf(output: Output): Iterable<Buffer> | AsyncIterable<Buffer> {
  if (!Buffer.isBuffer(output)) return output;
  return output.length > 0 ? [output] : [];
}

/** Several converters as one: each reads what the one before it writes. */
export function chain([first = passThrough, ...rest]: Converter[]): Converter {
  return rest.length === 0 ? first : new Pair(first, chain(rest));
}

class Pair implements Converter {
  constructor(
    private readonly first: Converter,
    private readonly next: Converter,
  ) {}

  get isDone(): boolean | undefined {
    return this.first.isDone;
  }

  write(chunk: Buffer): Output {
    return this.#forward(this.first.write(chunk));
  }

  flush(): Output {
    return joinOutputs(this.#forward(this.first.flush()), () => this.next.flush());
  }

  #forward(output: Output): Output {
    if (!Buffer.isBuffer(output)) return this.#forwardEach(output);
    return output.length > 0 ? this.next.write(output) : output;
  }

  async *#forwardEach(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) yield* chunksOf(this.next.write(chunk));
  }
}

/** Takes lent chunks. If it returns a promise, the chunk is in use and no other may follow until that settles. */
export interface ChunkWriter {
  /** `isLast` is a promise that no chunk follows; its absence says nothing. */
  write(chunk: Buffer, isLast?: boolean): Promise<void> | void;
}

/** Makes no promise unless there is something to wait for: in a batch of small files they cost more than the I/O. */
export function pour(output: Output, sink: ChunkWriter, isLast = false): Promise<void> | void {
  if (Buffer.isBuffer(output)) return output.length > 0 ? sink.write(output, isLast) : undefined;
  return (async () => {
    for await (const chunk of output) await sink.write(chunk);
  })();
}

/** Writes a chunk of any size in pieces, so that a whole file as one buffer is no special case. */
export async function* writePieces(converter: Converter, chunk: Buffer): AsyncGenerator<Buffer> {
  for (let start = 0; start < chunk.length; start += CHUNK_SIZE) {
    yield* chunksOf(converter.write(chunk.subarray(start, start + CHUNK_SIZE)));
  }
}

/** Runs a converter over its whole input. The chunks that come out are lent. */
export async function* convertChunks(
  converter: Converter,
  input: Iterable<Buffer> | AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  for await (const chunk of input) {
    yield* writePieces(converter, chunk);
    if (converter.isDone) break;
  }
  yield* chunksOf(converter.flush());
}

/** Gathers lent chunks into a buffer of one's own. */
export async function collect(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<Buffer> {
  const copies: Buffer[] = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return copies.length === 1 ? copies[0] : Buffer.concat(copies);
}
