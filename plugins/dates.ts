import type { Converter } from '../src/convert/converter.js';
import { SluiceError } from '../src/convert/error.js';
import { maxBufferOf } from '../src/convert/limits.js';
import { aLocale, checkOptions, listOf, oneOf, rule, type Rules, someText } from '../src/convert/options.js';
import { plugin } from '../src/convert/plugin.js';
import { type FileType, typeByContent, typeByName } from '../src/dates/file-type.js';
import { JsonDates } from '../src/dates/json-dates.js';
import { READERS } from '../src/dates/readers.js';
import { Rewriter } from '../src/dates/rewriter.js';
import { type CommonOptions, commonRules, editText } from '../src/text/text-file.js';

export interface DatesOptions extends CommonOptions {
  /** Reads a file as JSON (one document or many) whatever its name. Default: by extension, or by content without one. */
  type?: 'json';
  /** Keys, which match at any depth, or dotted paths from the top. Default: `['timestamp']`. */
  fields?: readonly string[];
  /** How the input spells dates. The default, `'auto'`, reads ISO 8601 and epochs from 1973 to 2286, and never guesses. */
  from?: 'auto' | 'unix' | 'unix-ms' | 'unix-us' | 'unix-ns' | 'iso';
  /** `'iso'` (the default), `'unix'`, `'unix-ms'`, `'rfc2822'`, or a format in Luxon's tokens or, with a `%`, strftime's. */
  to?: string;
  /** The output's IANA zone or offset. Default: UTC. `'local'` asks for the host's. */
  zone?: string;
  /** The zone of input that states no offset. Default: UTC. */
  fromZone?: string;
  /** The language of the names of months and days. Default: `en-US`, never the host's. */
  locale?: string;
  /** `'keep'` leaves a value that is not a date, and warns once per file. Default: `'error'`. */
  onInvalid?: 'error' | 'keep';
}

const rules: Rules<DatesOptions> = {
  ...commonRules,
  type: oneOf('json'),
  fields: rule('an array of one or more names', (value) => listOf(someText).accepts(value) && String(value) !== ''),
  from: oneOf(...Object.keys(READERS)),
  to: someText,
  zone: someText,
  fromZone: someText,
  // For a language that it does not know, Intl would take the host's.
  locale: rule(
    aLocale.expected,
    (value) => aLocale.accepts(value) && Intl.DateTimeFormat.supportedLocalesOf(value as string).length > 0,
  ),
  onInvalid: oneOf('error', 'keep'),
};

/** Rewrites the dates in JSON and NDJSON files, and copies every other byte. */
export const dates = plugin({
  name: 'dates',
  prepare(options: DatesOptions = {}) {
    checkOptions(options, rules);
    const { fields = ['timestamp'], onInvalid } = options;
    const job = { rewriter: new Rewriter(options), fields, onInvalid, maxBuffer: maxBufferOf(options) };
    return (file) =>
      editText(file, options, (spelling) => {
        const open = (type: FileType): Converter<Buffer> => {
          if (type === 'json') return new JsonDates(job, file, spelling);
          const finding = file.path ? `its name says ${type === 'csv' ? 'CSV' : 'text'}` : 'its first line is neither';
          throw new SluiceError(
            'SYNTAX',
            `dates reads JSON and NDJSON, but ${finding}; if it is JSON, set type to "json"`,
          );
        };
        const type = options.type ?? (file.path === undefined ? undefined : typeByName(file.path));
        return type ? open(type) : typeByContent(options.fields ? 'csv' : 'text', open);
      });
  },
  circumstances: ({ zone, fromZone }: DatesOptions = {}) =>
    [zone, fromZone].includes('local') && Intl.DateTimeFormat().resolvedOptions().timeZone,
});

export { dates as default, dates as 'module.exports' };
