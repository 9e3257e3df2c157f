import {
  aLocale,
  anInteger,
  aRegExp,
  checkOptions,
  listOf,
  oneOf,
  rule,
  type Rules,
  someText,
} from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { dateConverters, hasDatesByLine } from '../src/engines/dates/convert-dates.js';
import type { DatesOptions } from '../src/engines/dates/options.js';
import { Rewriter } from '../src/engines/dates/rewriter.js';
import { todayIn, zoneNamed } from '../src/engines/dates/zone.js';
import { allowsParts, commonRules } from '../src/core/text/text-file.js';

export type { DatesOptions };

const rules: Rules<DatesOptions> = {
  ...commonRules,
  type: oneOf('json', 'csv', 'text'),
  fields: rule('an array of one or more names', (value) => listOf(someText).accepts(value) && String(value) !== ''),
  from: someText,
  to: someText,
  zone: someText,
  fromZone: someText,
  // For a language that it does not know, Intl would take the host's.
  locale: rule(
    aLocale.expected,
    (value) => aLocale.accepts(value) && Intl.DateTimeFormat.supportedLocalesOf(value as string).length > 0,
  ),
  year: anInteger(0, 9999),
  pattern: aRegExp,
  onInvalid: oneOf('error', 'keep'),
};

/** Rewrites the dates in JSON, CSV and text, and copies every other byte. */
export const dates = plugin({
  name: 'dates',
  prepare(options: DatesOptions = {}) {
    checkOptions(options, rules);
    return dateConverters(options);
  },
  splitsAtLines: (file, options = {}) => allowsParts(options) && hasDatesByLine(file, options),
  circumstances(options: DatesOptions = {}) {
    const { zone, from, fromZone = 'UTC', year } = options;
    const needsToday = from !== undefined && year === undefined && new Rewriter(options).form.lacksYear;
    return {
      hostZone: [zone, fromZone].includes('local') && Intl.DateTimeFormat().resolvedOptions().timeZone,
      today: needsToday ? todayIn(zoneNamed(fromZone, 'fromZone')).days : undefined,
    };
  },
});

export { dates as default, dates as 'module.exports' };
