import type { Context, Liquid } from 'liquidjs';
import { isPromise } from '../../flow/shapes.js';
import { type Rendering, renderingOf } from './context.js';
import { dateFilters } from './date-filters.js';
import { escapingOnce } from './escaping.js';
import { type Filter, withinLimits } from './growth.js';
import type { Work } from './liquid.js';
import { LongCall } from './machine.js';
import { Series } from './series.js';
import { isHtml, isPlainData } from './values.js';

/** They write out all that is inside a value, so they have to wait for all of it. */
const SERIALISING = ['join', 'array_to_sentence_string', 'json', 'jsonify', 'inspect'];

/** They do not look at a list's items, and must not take a pass over them either. */
const PICKING = ['size', 'first', 'last', 'slice'];

/** They take no longer on a long value. */
const QUICK = [...PICKING, 'append', 'prepend'];

/** From this much work on, a chain of filters gives way between its links. */
const NOTICEABLE_WORK = 10_000;

/** From this much on, one filter alone may take seconds. */
const LONG_WORK = 10_000_000;

/** In characters. To sort or compare an item takes about as long as to go through a hundred. */
const workOn = (value: unknown): number =>
  isHtml(value)
    ? value.html.length
    : typeof value === 'string'
      ? value.length
      : Array.isArray(value)
        ? value.length * 100
        : 0;

/** liquidjs's filters know only plain values. These wait for promises and streams, and then call them. */
export function registerFilters(parser: Liquid): void {
  const limited: Record<string, Filter> = {};
  for (const [name, given] of Object.entries({ ...parser.filters, ...dateFilters })) {
    const filter = (typeof given === 'function' ? given : (given as { handler: Filter }).handler) as Filter;
    if (name === 'default') parser.registerFilter(name, handingOn(filter));
    else if (name !== 'raw') limited[name] = withinLimits(filter, name);
  }
  for (const name of Object.keys(limited))
    parser.registerFilter(name, onWholeValues(escapingOnce(name, limited), name));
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
    const rendering = renderingOf(self.context);
    const whole: unknown[] = [];
    for (const value of values) whole.push(yield settled(value, depth, rendering));
    return givingWay(self, whole[0], whole.slice(1));
  }

  function* givingWay(self: { context: Context }, value: unknown, args: unknown[]): Work<unknown> {
    const { machine } = renderingOf(self.context);
    const call = (): unknown => filter.call(self, value, ...args);
    if (workOn(value) > LONG_WORK && !QUICK.includes(name)) return yield new LongCall(call);
    if (machine.isOverdue) yield* machine.giveWay();
    return call();
  }

  return function (value, ...args) {
    const mustWait = isPending(value) || args.some((arg) => arg instanceof Series);
    if (mustWait) return waiting(this, [value, ...args]);
    return workOn(value) > NOTICEABLE_WORK ? givingWay(this, value, args) : filter.call(this, value, ...args);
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
  for (const key of Array.isArray(copy) ? copy.keys() : Object.keys(copy)) {
    const item = copy[key];
    if (typeof item === 'object') copy[key] = yield settled(item, depth - 1, rendering, copies);
  }
  return copy;
}
