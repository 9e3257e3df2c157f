import type { Context, Liquid } from 'liquidjs';
import { dateFilters } from './date-filters.js';
import { renderingOf } from './engine.js';
import type { Work } from './liquid.js';
import { Series } from './series.js';
import { isHtml, plain } from './values.js';

type Filter = (this: { context: Context }, value: unknown, ...args: unknown[]) => unknown;

/** Their results are not escaped a second time. */
const ESCAPING = ['escape', 'escape_once', 'xml_escape'];

/** They hand their input on, so a stream can stay one. */
const PASSING = ['raw', 'default'];

export function registerFilters(parser: Liquid): void {
  const join = parser.filters.join as Filter;
  const ours: Record<string, unknown> = {
    ...dateFilters,
    join(this: { context: Context }, value: unknown, ...args: unknown[]) {
      return join.call(this, Array.isArray(value) ? value.map(plain) : value, ...args);
    },
  };
  for (const [name, given] of Object.entries({ ...parser.filters, ...ours })) {
    if (name === 'raw') continue;
    const filter = (typeof given === 'function' ? given : (given as { handler: Filter }).handler) as Filter;
    parser.registerFilter(name, {
      raw: ESCAPING.includes(name),
      handler: onWholeValues(filter, PASSING.includes(name)),
    });
  }
}

function onWholeValues(filter: Filter, isPassing: boolean): Filter {
  function* gathering(self: { context: Context }, values: unknown[]): Work<unknown> {
    const whole: unknown[] = [];
    for (const value of values)
      whole.push(value instanceof Series ? yield renderingOf(self.context).gather(value) : value);
    return filter.call(self, whole[0], ...whole.slice(1));
  }
  return function (value, ...args) {
    if (value instanceof Series && isPassing) return value;
    if (value instanceof Series || args.some((arg) => arg instanceof Series)) return gathering(this, [value, ...args]);
    if (!isHtml(value)) return filter.call(this, value, ...args);
    const result = filter.call(this, value.valueOf(), ...args);
    return isPassing && result === value.valueOf() ? value : result;
  };
}
