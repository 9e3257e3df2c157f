import { SluiceError } from '../core/error.js';
import { checkValue, rule } from '../core/options.js';
import { type Emitting, StreamReader } from '../core/read-stream.js';
import { closing } from './closing.js';
import { has, hasAny, isPromise } from './shapes.js';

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

export const aSource = rule('an iterable, an async iterable, a promise, a stream or an emitter', (value) =>
  hasAny(value, ['on', 'getReader', 'then', Symbol.asyncIterator, Symbol.iterator]),
);

/** `onFailure` hears of an error that the source raises while nobody is reading. */
export function openReader<Item>(source: Source<Item>, onFailure: (error: unknown) => void): Reader<Item> {
  checkValue('source', source, aSource);
  if (has(source, 'on')) return eventReader(source as Emitting, onFailure);
  if (has(source, 'getReader')) return webReader(source as ReadableStream<Item>, onFailure);
  if (has(source, Symbol.asyncIterator)) return iteratorReader((source as AsyncIterable<Item>)[Symbol.asyncIterator]());
  if (isPromise(source)) return promiseReader(Promise.resolve(source), onFailure);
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

/** Not through its iterator, which could not be cancelled in the middle of a wait. */
function webReader<Item>(stream: ReadableStream<Item>, onFailure: (error: unknown) => void): Reader<Item> {
  const reader = stream.getReader();
  reader.closed.catch(onFailure);
  return { next: () => reader.read() as Promise<IteratorResult<Item>>, close: () => reader.cancel().catch(() => {}) };
}

/** An item that is a promise gives its value, as in `for await`. */
function iteratorReader<Item>(iterator: Iterator<Item> | AsyncIterator<Item>): Reader<Item> {
  let state: 'idle' | 'busy' | 'over' = 'idle';
  return {
    async next() {
      if (state === 'over') return { done: true, value: undefined };
      state = 'busy';
      let result: IteratorResult<Item> | undefined;
      try {
        result = await iterator.next();
      } finally {
        if (state === 'busy') state = result && !result.done ? 'idle' : 'over';
      }
      return isPromise(result.value) && !result.done ? { value: (await result.value) as Item } : result;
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
    const isSeries = hasAny(value, ['pipe', 'getReader', Symbol.asyncIterator]);
    return (inner = openReader((isSeries ? value : value === undefined ? [] : [value]) as Source<Item>, onFailure));
  });
  opened.catch(onFailure);
  return {
    next: async () => (await opened).next(),
    close: () => inner?.close() ?? Promise.resolve(void opened.then((reader) => reader.close()).catch(() => {})),
  };
}
