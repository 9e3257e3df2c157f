import type { Source } from '../../flow/reader.js';
import { isSource, Series } from './series.js';
import { isPlainData } from './values.js';

/** The streams and promises in some data: it hears when any fails, and closes them all together. */
export class Sources {
  failure?: { error: unknown };
  isClosed = false;
  /** Called at a failure, and at the close. */
  readonly listeners = new Set<() => void>();
  readonly #series = new Map<object, Series>();

  constructor(data?: unknown) {
    this.#search(data);
  }

  find(source: object): Series | undefined {
    return this.#series.get(source);
  }

  adopt(source: Source): Series {
    const series = this.#series.get(source) ?? new Series(source, this.#fail);
    this.#series.set(source, series);
    if (this.isClosed) void series.close();
    return series;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const listener of this.listeners) listener();
    await Promise.all([...this.#series.values()].map((series) => series.close()));
  }

  readonly #fail = (error: unknown): void => {
    this.failure ??= { error };
    for (const listener of this.listeners) listener();
  };

  /** Getters are not called: what they and functions give is adopted when the template asks for it. */
  #search(data: unknown, seen = new WeakSet<object>()): void {
    const pending = [data];
    while (pending.length > 0) {
      const value = pending.pop();
      if (typeof value !== 'object' || value === null || seen.has(value)) continue;
      seen.add(value);
      if (isSource(value)) this.adopt(value);
      else if (value instanceof Promise) value.then((result) => this.#search(result, seen)).catch(this.#fail);
      else if (isPlainData(value)) {
        for (const key of Object.keys(value)) pending.push(Object.getOwnPropertyDescriptor(value, key)!.value);
      }
    }
  }
}
