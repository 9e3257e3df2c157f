import type { Context } from 'liquidjs';
import { SluiceError } from '../../core/error.js';
import { renderingOf } from './context.js';
import { liquid, type Work } from './liquid.js';
import { isHtml } from './values.js';

// liquidjs announces the size of some results only, and of some only after the work that would exhaust the memory.

export type Filter = (this: { context: Context }, value: unknown, ...args: unknown[]) => unknown;

const MAX_ITEMS = 10_000_000;
const MAX_EXPRESSION_LENGTH = 100_000;

/** Makes a filter fail with `LIMIT` rather than make a value that is too large. */
export function withinLimits(filter: Filter, name: string): Filter {
  if (name in CUTS_AT) filter = withFewPieces(filter, CUTS_AT[name]);
  if (TAKES_EXPRESSION.test(name)) filter = withShortExpression(filter, name.endsWith('_exp') ? 1 : 0);
  if (['json', 'jsonify', 'inspect'].includes(name)) filter = withRunningTotal(filter);
  if (['concat', 'push', 'unshift'].includes(name)) return addingToList(filter, name === 'concat');
  if (['map', 'group_by', 'group_by_exp'].includes(name)) return makingList(filter, name !== 'map');
  return function (value, ...args) {
    const result = filter.call(this, value, ...args);
    if (typeof result === 'string' && result !== value) renderingOf(this.context).allocate(result.length);
    return result;
  };
}

/** Where a filter cuts its text. V8 lists the pieces or matches, and ends the process if there are too many. */
const CUTS_AT: Record<string, RegExp | 'argument' | 'character'> = {
  split: 'argument',
  replace: 'argument',
  remove: 'argument',
  sample: 'character',
  escape: /[&<>"']/g,
  escape_once: /[&<>"']/g,
  xml_escape: /[&<>"']/g,
  newline_to_br: /\n/g,
  strip_newlines: /\n/g,
  strip_html: /</g,
  squish: /\s+/g,
  normalize_whitespace: /\s+/g,
  truncatewords: /\s+/g,
  number_of_words: /\s+|[\u3040-\ud7af\uf900-\ufaff]/g,
  slugify: /[^a-z\d]/gi,
  url_encode: / /g,
  url_decode: /[+%]/g,
  cgi_escape: /[ !'()*]/g,
  uri_escape: /[[\]]/g,
  base64_decode: /\s/g,
};

function withFewPieces(filter: Filter, cut: (typeof CUTS_AT)[string]): Filter {
  return function (value, ...args) {
    const isLong =
      (typeof value === 'string' || (Array.isArray(value) && cut !== 'character')) && sizeOf(value).text > MAX_ITEMS;
    if (isLong) {
      renderingOf(this.context).allocate(sizeOf(value).text);
      const separator = cut === 'argument' ? textOf(args[0]) : cut === 'character' ? '' : cut;
      if (hasTooManyPieces(textOf(value), separator)) {
        throw new SluiceError('LIMIT', 'a filter cuts its text into more than 10 million pieces');
      }
    }
    return filter.call(this, value, ...args);
  };
}

function hasTooManyPieces(text: string, separator: string | RegExp): boolean {
  if (separator === '') return text.length > MAX_ITEMS;
  // `split: " "` cuts at any white space.
  const pattern = separator === ' ' ? /\s/g : separator;
  let pieces = 1;
  if (typeof pattern === 'string') {
    for (let at = 0; pieces <= MAX_ITEMS && (at = text.indexOf(pattern, at)) >= 0; at += pattern.length) pieces++;
  } else for (pattern.lastIndex = 0; pieces <= MAX_ITEMS && pattern.test(text);) pieces++;
  return pieces > MAX_ITEMS;
}

/** As filters read any value. */
function textOf(given: unknown): string {
  const value: unknown = liquid().toValue(given);
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- as Liquid reads any value
  return Array.isArray(value) ? value.map(textOf).join('') : String(value ?? '');
}

/** Their argument is a property, an expression or a format, which takes many times its length once it is parsed. */
const TAKES_EXPRESSION = /^(?:date|map|sum|sort|sort_natural|(?:where|reject|group_by|has|find|find_index)(?:_exp)?)$/;

function withShortExpression(filter: Filter, index: number): Filter {
  return function (value, ...args) {
    if (sizeOf(args[index]).text > MAX_EXPRESSION_LENGTH) {
      throw new SluiceError('LIMIT', "a filter's property, expression or format has more than 100,000 characters");
    }
    return filter.call(this, value, ...args);
  };
}

/** The JSON filters announce each part by itself, and never the sum. */
function withRunningTotal(filter: Filter): Filter {
  return function (value, ...args) {
    const rendering = renderingOf(this.context);
    let total = 0;
    const memoryLimit = { use: (size: number) => rendering.allocate((total += size)) };
    return filter.call({ context: { memoryLimit } as never }, value, ...args);
  };
}

/** What a value amounts to when it is written out. A list that holds another list twice is small only in memory. */
interface Size {
  items: number;
  text: number;
}

const NO_SIZE: Size = { items: 0, text: 0 };

/** Of lists and groups. The data's other objects count as one item, since many may lead to the same large whole. */
const sizes = new WeakMap<object, Size>();

function sizeOf(value: unknown): Size {
  if (typeof value === 'string') return { items: 0, text: value.length };
  if (isHtml(value)) return { items: 0, text: value.html.length };
  if (typeof value !== 'object' || value === null) return NO_SIZE;
  if (Array.isArray(value) && !sizes.has(value)) {
    // The data may hold a list that holds itself.
    sizes.set(value, NO_SIZE);
    sizes.set(value, sizeOfItems(value));
  }
  return sizes.get(value) ?? NO_SIZE;
}

function sizeOfItems(list: unknown[]): Size {
  const total = { items: list.length, text: 0 };
  for (const item of list) {
    const { items, text } = sizeOf(item);
    total.items += items;
    total.text += text;
  }
  return total;
}

function checkSize({ items, text }: Size, context: Context): void {
  if (items > MAX_ITEMS) throw new SluiceError('LIMIT', 'a list has more than 10 million items');
  renderingOf(context).allocate(text);
}

function addingToList(filter: Filter, addsItems: boolean): Filter {
  const sizeAsList = (value: unknown): Size => sizeOf(Array.isArray(value) ? value : [value]);
  return function (value, ...args) {
    const [old, added] = [sizeAsList(value), sizeAsList(addsItems ? args[0] : [args[0]])];
    const size = { items: old.items + added.items, text: old.text + added.text };
    checkSize(size, this.context);
    const list = filter.call(this, value, ...args) as unknown[];
    sizes.set(list, size);
    return list;
  };
}

function makingList(filter: Filter, isOfGroups: boolean): Filter {
  return function* (value, ...args): Work<unknown> {
    const list = (yield filter.call(this, value, ...args)) as object[];
    if (isOfGroups) for (const group of list) sizes.set(group, sizeOfItems(Object.values(group)));
    checkSize(sizeOf(list), this.context);
    return list;
  };
}
