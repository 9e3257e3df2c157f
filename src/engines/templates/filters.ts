import type { Context, Liquid } from 'liquidjs';
import { SluiceError } from '../../core/error.js';
import { isPromise } from '../../flow/shapes.js';
import { renderingOf } from './context.js';
import { dateFilters } from './date-filters.js';
import type { Work } from './liquid.js';
import type { Rendering } from './rendering.js';
import { Series } from './series.js';
import { isHtml, isPlainData } from './values.js';

type Filter = (this: { context: Context }, value: unknown, ...args: unknown[]) => unknown;

const MAX_ITEMS = 10_000_000;

/** Their results are not escaped a second time. */
const ESCAPING = ['escape', 'escape_once', 'xml_escape'];

/** They write out all that is inside a value, so they have to wait for all of it. */
const SERIALISING = ['join', 'array_to_sentence_string', 'json', 'jsonify', 'inspect'];

/** They do not look at a list's items, and must not take a pass over them either. */
const PICKING = ['size', 'first', 'last', 'slice'];

/** liquidjs's filters know only plain values. These wait for promises and streams, and then call them. */
export function registerFilters(parser: Liquid): void {
  for (const [name, given] of Object.entries({ ...parser.filters, ...dateFilters })) {
    if (name === 'raw') continue;
    const filter = (typeof given === 'function' ? given : (given as { handler: Filter }).handler) as Filter;
    const bounded = name === 'concat' ? withinListLimit(filter) : filter;
    const handler = name === 'default' ? handingOn(filter) : onWholeValues(bounded, name);
    parser.registerFilter(name, { raw: ESCAPING.includes(name), handler });
  }
}

/** For `concat`, with which a loop can double a list. */
function withinListLimit(filter: Filter): Filter {
  return function (value, ...args) {
    const length = [value, args[0]].reduce((sum: number, list) => sum + (Array.isArray(list) ? list.length : 1), 0);
    if (length > MAX_ITEMS) throw new SluiceError('LIMIT', 'a list has more than 10 million items');
    return filter.call(this, value, ...args);
  };
}

/** For `default`: a stream stays a stream, and HTML stays HTML. */
function handingOn(filter: Filter): Filter {
  return function (value, ...args) {
    return value instanceof Series || (isHtml(value) && value.valueOf() !== '')
      ? value
      : filter.call(this, value, ...args);
  };
}

function onWholeValues(filter: Filter, name: string): Filter {
  const depth = SERIALISING.includes(name) ? Infinity : PICKING.includes(name) ? 0 : 1;
  const isPending = (value: unknown): boolean =>
    value instanceof Series || depth === Infinity || (depth > 0 && Array.isArray(value) && value.some(isPromise));

  function* waiting(self: { context: Context }, values: unknown[]): Work<unknown> {
    const whole: unknown[] = [];
    for (const value of values) whole.push(yield settled(value, depth, renderingOf(self.context)));
    return filter.call(self, whole[0], ...whole.slice(1));
  }

  return function (given, ...args) {
    const value = isHtml(given) ? given.valueOf() : given;
    const mustWait = isPending(value) || args.some((arg) => arg instanceof Series);
    return mustWait ? waiting(this, [value, ...args]) : filter.call(this, value, ...args);
  };
}

/** A copy in which, down to some depth, promises have given their values and streams their items. */
function* settled(
  given: unknown,
  depth: number,
  rendering: Rendering,
  copies = new Map<object, object>(),
): Work<unknown> {
  let value = rendering.admit(isPromise(given) ? yield given : given);
  if (value instanceof Series) value = yield rendering.gather(value);
  if (depth === 0 || !isPlainData(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? value.slice() : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const [key, item] of Object.entries(copy)) {
    if (typeof item === 'object') copy[key] = yield settled(item, depth - 1, rendering, copies);
  }
  return copy;
}
