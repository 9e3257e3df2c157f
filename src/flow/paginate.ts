import type { Readable } from 'node:stream';
import { SluiceError } from '../core/error.js';
import { aFunction, anInteger, checkOptions, checkValue, rule } from '../core/options.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { from } from './from.js';

export interface Page<Cursor> {
  items: Iterable<unknown>;
  /** The cursor of the following page. `undefined`, `null`, `false` and `''` all mean that there is none. */
  next?: Cursor | null | false;
}

export interface PaginateOptions {
  /** The most items to give. */
  limit?: number;
}

type FetchPage<Cursor> = (cursor: Cursor | undefined) => Page<Cursor> | PromiseLike<Page<Cursor>>;

const someItems = rule('an array', (value) => value instanceof Object && Symbol.iterator in value);

/** The items of a paged API, one by one. A page is fetched only when an item of it is wanted. */
export function paginate<Cursor>(fetchPage: FetchPage<Cursor>, options: PaginateOptions = {}): Readable {
  checkValue('fetchPage', fetchPage, aFunction);
  checkOptions(options, { limit: anInteger(0) });
  // During a run of empty pages the generator never yields, so it has to look for itself whether it is still wanted.
  const stream: Readable = from(itemsOf(fetchPage, options.limit ?? Infinity, () => stream.destroyed));
  return stream;
}

async function* itemsOf<Cursor>(
  fetchPage: FetchPage<Cursor>,
  limit: number,
  isClosed: () => boolean,
): AsyncGenerator<unknown> {
  let left = limit;
  for (let cursor: Cursor | undefined; left > 0 && !isClosed();) {
    const page = (await fetchPage(cursor)) as Page<Cursor> | undefined;
    checkValue('the items of a page', page?.items, someItems);
    for (const item of page!.items) {
      yield item;
      if (--left === 0) return;
    }
    const { next } = page!;
    if (next === undefined || next === null || next === false || next === '') return;
    if (next === cursor && typeof next !== 'object')
      throw new SluiceError('VALUE', 'a page names itself as the next one');
    cursor = next;
    await yieldToEventLoop();
  }
}
