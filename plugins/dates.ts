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
} from '../src/convert/options.js';
import { plugin } from '../src/convert/plugin.js';
import { dateConverters } from '../src/dates/convert-dates.js';
import { Rewriter } from '../src/dates/rewriter.js';
import { todayIn } from '../src/dates/written-date.js';
import { zoneNamed } from '../src/dates/zone.js';
import { type CommonOptions, commonRules } from '../src/text/text-file.js';

export interface DatesOptions extends CommonOptions {
  /** JSON is one document or many, and CSV has any of `, ; tab |`. Default: by extension, or by content without one. */
  type?: 'json' | 'csv' | 'text';
  /** JSON: keys, which match at any depth, or dotted paths from the top. CSV: column names. Default: `['timestamp']`. */
  fields?: readonly string[];
  /**
   * How the input spells dates: `'unix'`, `'unix-ms'`, `'unix-us'`, `'unix-ns'`, `'excel'`, `'iso'`, `'rfc2822'`,
   * `'apache'`, `'syslog'`, or a format as in `to`. The default, `'auto'`, reads ISO 8601, RFC 2822, Apache's dates
   * and epochs from 1973 to 2286, and never guesses.
   */
  from?: string;
  /** `'iso'` (the default), `'unix'`, `'unix-ms'`, `'rfc2822'`, or a format in Luxon's tokens or, with a `%`, strftime's. */
  to?: string;
  /** The output's IANA zone or offset. Default: UTC. `'local'` asks for the host's. */
  zone?: string;
  /** The zone of input that states no offset. Default: UTC. */
  fromZone?: string;
  /** The language of the names of months and days. Default: `en-US`, never the host's. */
  locale?: string;
  /** The year of input that has none. Default: the latest that does not put the date after today. */
  year?: number;
  /** Finds the dates in text: its first capture, or else its whole match. Default: derived from `from`. */
  pattern?: RegExp;
  /** `'keep'` leaves a value that is not a date, and warns once per file. Default: `'error'`. */
  onInvalid?: 'error' | 'keep';
}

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
