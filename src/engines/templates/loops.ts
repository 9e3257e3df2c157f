import { SluiceError } from '../../core/error.js';
import type { Reader } from '../../flow/reader.js';
import { has } from '../../flow/shapes.js';
import { liquid, type Work } from './liquid.js';
import type { Rendering } from './context.js';
import { Series } from './series.js';

/** Where a loop is, among the items of a list or of a stream. */
export interface Loop {
  /** From 0, and -1 before the first item. */
  readonly index: number;
  readonly item: unknown;
  /** How many of the collection's items lie before the loop's end, as far as that is known. */
  readonly end: number;
  /** Moves on, and tells whether there is an item. */
  advance(): boolean | Promise<boolean>;
  isLast(): boolean | Promise<boolean>;
  length(): number;
  close(): Promise<void> | void;
}

/** Which items a loop takes, as its tag says. */
export interface Selection {
  offset?: unknown;
  limit?: unknown;
  reversed?: unknown;
}

export function* openLoop(
  collection: unknown,
  { offset, limit, reversed }: Selection,
  rendering: Rendering,
): Work<Loop> {
  const first = numberOr(offset, 0);
  const [start, end] = [Math.max(first, 0), Math.max(first + numberOr(limit, Infinity), 0)];
  if (collection instanceof Series && reversed === undefined) {
    return new StreamLoop(rendering.read(collection), start, end);
  }
  const items = listOf(collection instanceof Series ? yield rendering.gather(collection) : collection).slice(
    start,
    end,
  );
  return new ListLoop(reversed === undefined ? items : items.reverse(), first + items.length, rendering);
}

export function numberOr(given: unknown, otherwise: number): number {
  const value: unknown = liquid().toValue(given);
  return value === undefined || value === null ? otherwise : Number(value) || 0;
}

/** What a template sees as `forloop`. liquidjs calls a function when it is asked for. */
export function describeLoop(loop: Loop, name: string): Record<string, unknown> {
  return {
    name,
    index: () => loop.index + 1,
    index0: () => loop.index,
    first: () => loop.index === 0,
    last: () => loop.isLast(),
    length: () => loop.length(),
    rindex: () => loop.length() - loop.index,
    rindex0: () => loop.length() - loop.index - 1,
  };
}

/** As in liquidjs: a string is one item, and an object gives its entries. */
function listOf(given: unknown): unknown[] {
  const value: unknown = liquid().toValue(given);
  if (Array.isArray(value)) return value;
  if (typeof value === 'string') return value === '' ? [] : [value];
  if (has(value, Symbol.iterator)) return [...(value as Iterable<unknown>)];
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}

class ListLoop implements Loop {
  index = -1;
  item: unknown;

  constructor(
    private readonly items: unknown[],
    readonly end: number,
    private readonly rendering: Rendering,
  ) {}

  advance(): boolean {
    if (this.isLast()) return false;
    this.rendering.countRound();
    this.item = this.items[++this.index];
    return true;
  }

  isLast(): boolean {
    return this.index === this.items.length - 1;
  }

  length(): number {
    return this.items.length;
  }

  close(): void {}
}

/** Its rounds do not count towards the limit. */
class StreamLoop implements Loop {
  index = -1;
  item: unknown;
  #ahead?: Promise<IteratorResult<unknown, unknown>>;

  constructor(
    private readonly reader: Reader,
    private readonly start: number,
    readonly end: number,
  ) {}

  async advance(): Promise<boolean> {
    if (this.#isAtLimit()) return false;
    for (let left = this.index < 0 ? this.start : 0; left > 0; left--)
      if ((await this.reader.next()).done) return false;
    const next = await (this.#ahead ?? this.reader.next());
    this.#ahead = undefined;
    if (next.done) return false;
    this.item = next.value;
    this.index++;
    return true;
  }

  /** Only a template that asks waits for the next item. */
  async isLast(): Promise<boolean> {
    return this.#isAtLimit() || (await (this.#ahead ??= this.reader.next())).done === true;
  }

  length(): never {
    throw new SluiceError('VALUE', 'the length of a stream is not known while it is read');
  }

  close(): Promise<void> {
    return this.reader.close();
  }

  #isAtLimit(): boolean {
    return this.start + this.index + 1 >= this.end;
  }
}
