import type { CommonOptions } from '../../core/text/text-file.js';

export interface DatesOptions extends CommonOptions {
  /** JSON is one document or many, and CSV has any of `, ; tab |`. Default: by extension, or by content without one. */
  type?: 'json' | 'csv' | 'text';
  /** JSON: keys, which match at any depth, or dotted paths from the top. CSV: column names, or numbers from 1. Default: `['timestamp']`. */
  fields?: readonly string[];
  /** For CSV: `false` says that the first row is data. Default: `true`. */
  header?: boolean;
  /**
   * How the input spells dates: `'unix'`, `'unix-ms'`, `'unix-us'`, `'unix-ns'`, `'excel'`, `'iso'`, `'rfc2822'`,
   * `'apache'`, `'syslog'`, or a format as in `to`. `'log'` reads each line's first timestamp in any form that needs
   * no guess. The default, `'auto'`, never guesses either. Of a list, the first that fits wins.
   */
  from?: string | readonly string[];
  /** `'iso'` (the default), `'unix'`, `'unix-ms'`, `'rfc2822'`, or a format in Luxon's tokens or, with a `%`, strftime's. */
  to?: string;
  /** The output's IANA zone or offset. Default: UTC. `'local'` asks for the host's. */
  zone?: string;
  /** The zone of input that states no offset. Default: UTC. */
  fromZone?: string;
  /** The language of the names of months and days. Default: `en-US`, never the host's. */
  locale?: string;
  /** The year of input that has none; in text, of its first date. Default: the latest that does not put the date after today. */
  year?: number;
  /** Finds the dates in text: its first capture, or else its whole match. Default: derived from `from`. */
  pattern?: RegExp;
  /** `'keep'` leaves a value that is not a date, and warns once per file. Default: `'error'`. */
  onInvalid?: 'error' | 'keep';
}
