import type { Stream } from 'node:stream';
import { SluiceError } from '../convert/error.js';
import { checkValue, rule } from '../convert/options.js';
import { type Emitting, StreamReader } from '../convert/read-stream.js';

/** Anything with `on('data')`. It ends with `'end'` and fails with `'error'`. */
export interface Emitter {
  on(event: 'data', listener: (item: unknown) => void): unknown;
}

export type Source<Item = unknown> =
  Iterable<Item> | AsyncIterable<Item> | PromiseLike<Item | AsyncIterable<Item>> | Emitter;

/** Every kind of source, reduced to the same two moves. */
export interface Reader<Item = unknown> {
  next(): Promise<IteratorResult<Item>>;
  /** May be called at any time, and more than once. Settles when the source has let go of what it holds. */
  close(): Promise<void>;
}

const has = (value: unknown, method: PropertyKey): boolean =>
  typeof (value as Record<PropertyKey, unknown> | undefined)?.[method] === 'function';

const aSource = rule('an iterable, an async iterable, a promise, a stream or an emitter', (value) =>
  ['on', 'getReader', 'then', Symbol.asyncIterator, Symbol.iterator].some((method) => has(value, method)),
);

/** `onFailure` hears of an error that the source raises while nobody is reading. */
export function openReader<Item>(source: Source<Item>, onFailure: (error: unknown) => void): Reader<Item> {
  checkValue('source', source, aSource);
  if (has(source, 'on')) return eventReader(source as Emitting, onFailure);
  if (has(source, 'getReader')) return webReader(source as ReadableStream<Item>, onFailure);
  if (has(source, Symbol.asyncIterator)) return iteratorReader((source as AsyncIterable<Item>)[Symbol.asyncIterator]());
  if (has(source, 'then')) return promiseReader(Promise.resolve(source as PromiseLike<Item>), onFailure);
  // Bytes are one chunk, not a list of numbers.
  return iteratorReader(
    (source instanceof Uint8Array ? [source as Item] : (source as Iterable<Item>))[Symbol.iterator](),
  );
}

function eventReader<Item>(emitter: Emitting, onFailure: (error: unknown) => void): Reader<Item> {
  const items = new StreamReader<Item>(
    emitter,
    () => new SluiceError('IO', 'a stream closed before its end'),
    onFailure,
  );
  return { next: () => items.next(), close: () => items.return().then(() => closing(emitter)) };
}

/** Waits for a stream that is closing. Only Node's own, and copies of them, tell reliably when that is done. */
export function closing(stream: object): Promise<void> | undefined {
  const { destroyed, closed } = stream as { destroyed?: boolean; closed?: boolean };
  const state = stream as Record<'_readableState' | '_writableState', { emitClose: boolean } | undefined>;
  if (!destroyed || closed !== false) return undefined;
  return (state._readableState ?? state._writableState)?.emitClose
    ? new Promise((resolve) => (stream as Stream).once('close', resolve))
    : undefined;
}

/** Not through its iterator, which could not be cancelled in the middle of a wait. */
function webReader<Item>(stream: ReadableStream<Item>, onFailure: (error: unknown) => void): Reader<Item> {
  const reader = stream.getReader();
  reader.closed.catch(onFailure);
  return { next: () => reader.read() as Promise<IteratorResult<Item>>, close: () => reader.cancel().catch(() => {}) };
}

function iteratorReader<Item>(iterator: Iterator<Item> | AsyncIterator<Item>): Reader<Item> {
  let state: 'idle' | 'busy' | 'over' = 'idle';
  return {
    async next() {
      if (state === 'over') return { done: true, value: undefined };
      state = 'busy';
      let result: IteratorResult<Item> | undefined;
      try {
        return (result = await iterator.next());
      } finally {
        if (state === 'busy') state = result && !result.done ? 'idle' : 'over';
      }
    },
    async close() {
      const before = state;
      state = 'over';
      if (before === 'over') return;
      const returned = (async () => void (await iterator.return?.()))();
      // A generator that is waiting ends only once the wait does, which may be never.
      if (before === 'busy') returned.catch(() => {});
      else await returned;
    },
  };
}

/** The value is the one item, unless it is a stream or an async iterable. `undefined` is none. */
function promiseReader<Item>(promise: Promise<unknown>, onFailure: (error: unknown) => void): Reader<Item> {
  let inner: Reader<Item> | undefined;
  const opened = promise.then((value) => {
    const isSeries = ['pipe', 'getReader', Symbol.asyncIterator].some((method) => has(value, method));
    return (inner = openReader((isSeries ? value : value === undefined ? [] : [value]) as Source<Item>, onFailure));
  });
  opened.catch(onFailure);
  return {
    next: async () => (await opened).next(),
    close: () => inner?.close() ?? Promise.resolve(void opened.then((reader) => reader.close()).catch(() => {})),
  };
}
