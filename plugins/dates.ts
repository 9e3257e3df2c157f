import type { CommandSpec } from '../src/core/command-spec.js';
import { flag, repeatable, wholeNumber } from '../src/core/flags.js';
import {
  aBoolean,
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
import { allowsParts, commonRules } from '../src/core/text/text-file.js';
import { dateConverters, hasDatesByLine } from '../src/engines/dates/convert-dates.js';
import type { DatesOptions } from '../src/engines/dates/options.js';
import { Rewriter } from '../src/engines/dates/rewriter.js';
import { todayIn, zoneNamed } from '../src/engines/dates/zone.js';
import { EXTENSIONS } from '../src/engines/records/extensions.js';

export type { DatesOptions };

const someTexts = (value: unknown): boolean => listOf(someText).accepts(value) && String(value) !== '';

const rules: Rules<DatesOptions> = {
  ...commonRules,
  type: oneOf('json', 'csv', 'text'),
  fields: rule('an array of one or more names', someTexts),
  header: aBoolean,
  from: rule('a string that is not empty, or an array of such', (value) => someText.accepts(value) || someTexts(value)),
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

const command: CommandSpec = {
  summary: 'rewrite the dates in JSON, CSV and logs',
  flags: () => [
    flag(
      '-f, --field NAME',
      'a key, dotted path, or column name or number that holds dates; repeatable (default: timestamp)',
      repeatable,
    ),
    flag('--no-header', 'for CSV: the first row is data'),
    flag('--type TYPE', 'json, csv or text (default: by extension or content)'),
    flag(
      '--from FORMAT',
      'auto (default), log, unix, unix-ms, unix-us, unix-ns, excel, iso, rfc2822, apache, syslog, or a format; repeatable',
      (values, earlier) => (earlier === undefined ? values[0] : [earlier, values].flat()),
    ),
    flag('--to FORMAT', 'iso (default), unix, unix-ms, rfc2822, or a Luxon or strftime format'),
    flag('--zone ZONE', 'the IANA zone of the output, or local (default: UTC)'),
    flag('--from-zone ZONE', 'the zone of inputs that state no offset (default: UTC)'),
    flag('--locale TAG', 'the language of month and day names (default: en-US)'),
    flag(
      '--year YEAR',
      'the year of dates that have none (default: the latest that is not in the future)',
      wholeNumber,
    ),
    flag('--pattern PATTERN', 'for text: a regex whose first capture, or whole match, is the date'),
    flag('--on-invalid ACTION', 'error (default) or keep'),
  ],
  examples: [
    "dates posts.json --zone America/Los_Angeles --to 'M/d/yyyy H:mm:ss'",
    'dates data -f created -f updated -o out',
    'dates sales.csv -f day --from dd/MM/yyyy --in-place',
    'dates app.log --from log --zone Europe/Berlin',
  ],
  canEdit: true,
  extensions: ({ type }) => new Map(Object.entries(EXTENSIONS)).get(type as string) ?? Object.values(EXTENSIONS).flat(),
  async toArguments(_, { field, pattern: source, ...options }) {
    const pattern =
      typeof source === 'string'
        ? (await import('../src/engines/regex/command-pattern.js')).commandPattern(source)
        : undefined;
    return [{ ...options, fields: field, pattern }];
  },
};

/** Rewrites the dates in JSON, CSV and text, and copies every other byte. */
export const dates = plugin({
  name: 'dates',
  optionsAt: 0,
  command,
  prepare(options: DatesOptions = {}) {
    checkOptions(options, rules);
    return dateConverters(options);
  },
  splitsAtLines: (file, options = {}) => allowsParts(options) && hasDatesByLine(file, options),
  circumstances(options: DatesOptions = {}) {
    const { zone, from, fromZone = 'UTC', year } = options;
    const needsToday = from !== undefined && year === undefined && new Rewriter(options).form.lacksYear;
    return {
      hostZone: [zone, fromZone].includes('local') && zoneNamed('local', zone === 'local' ? 'zone' : 'fromZone').name,
      today: needsToday ? todayIn(zoneNamed(fromZone, 'fromZone')).days : undefined,
    };
  },
});

export { dates as default, dates as 'module.exports' };
