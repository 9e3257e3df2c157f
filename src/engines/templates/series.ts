import { SluiceError } from '../../core/error.js';
import { openReader, type Reader, type Source } from '../../flow/reader.js';
import { hasAny } from '../../flow/shapes.js';
import { decode } from '../../core/text/utf8.js';
import { isGenerator } from './liquid.js';
import { dataReader } from './read-source.js';

const SOURCE_METHODS = ['on', 'getReader', Symbol.asyncIterator];

export const isSource = (value: unknown): value is Source & object =>
  hasAny(value, SOURCE_METHODS) || isGenerator(value);

/** Across renders, where a stream that has been read would pass for an empty one. */
const used = new WeakSet<object>();

/** A source as a template holds it. liquidjs would take a generator for work of its own, and a stream for fields. */
export class Series {
  /** Then its items are pieces of one text, wherever they happen to be cut. */
  hasBytes = false;
  readonly #source: Source;
  readonly #open: () => Reader;
  readonly #isRepeatable: boolean;
  readonly #readers = new Set<Reader>();
  #unread?: Reader;

  constructor(source: Source, onFailure: (error: unknown) => void) {
    this.#source = source;
    this.#open = () => {
      const reader = openReader(source, onFailure);
      this.#readers.add(reader);
      return reader;
    };
    this.#isRepeatable = !hasAny(source, ['on', 'getReader', 'next']);
    // At once, since an emitter keeps neither its items nor its error for a late listener.
    if (!this.#isRepeatable && !used.has(source)) this.#unread = this.#open();
  }

  /** Bytes come out as text, in whole characters. */
  read(warn: (warning: SluiceError) => void): Reader {
    const reader = this.#isRepeatable ? this.#open() : this.#unread;
    if (!reader) throw new SluiceError('VALUE', 'a stream can be read only once, and this one is used up');
    this.#unread = undefined;
    // A bare emitter can have any number of listeners.
    if (hasAny(this.#source, ['pipe', 'getReader', 'next'])) used.add(this.#source);
    const bytes = dataReader(warn);
    let hasEnded = false;
    return {
      next: async () => {
        while (!hasEnded) {
          const item = await reader.next();
          if (!this.#readers.has(reader)) throw new SluiceError('IO', 'a stream was closed before its end');
          if (item.done) hasEnded = true;
          else if (!(item.value instanceof Uint8Array)) return item;
          else this.hasBytes = true;
          const text = decode(hasEnded ? bytes.flush() : bytes.write(Buffer.from(item.value as Uint8Array)));
          if (text !== '') return { done: false, value: text };
        }
        return { done: true, value: undefined };
      },
      close: () => (this.#readers.delete(reader), reader.close()),
    };
  }

  async close(): Promise<void> {
    const closing = [...this.#readers].map((reader) => reader.close());
    this.#readers.clear();
    this.#unread = undefined;
    await Promise.allSettled(closing);
  }
}
