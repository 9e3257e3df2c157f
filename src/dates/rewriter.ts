import { ByteSink } from '../convert/byte-sink.js';
import { SPACE } from './digits.js';
import { DEFAULT_LOCALE } from './format-parts.js';
import { type DateReader, type DateWriter, Moment } from './moment.js';
import { adviceOn, type InputForm, READERS } from './readers.js';
import { isNumeric, writerFor } from './writers.js';
import { zoneNamed } from './zone.js';

export interface RewriteOptions {
  from?: InputForm;
  to?: string;
  zone?: string;
  fromZone?: string;
  locale?: string;
}

/** Turns one date's text into another's, whatever kind of file it is in. All files share one. */
export class Rewriter {
  /** The last date, as UTF-8 without quotes or escapes. */
  readonly result = new ByteSink();
  readonly writesNumbers: boolean;
  readonly #from: InputForm;
  readonly #read: DateReader;
  readonly #write: DateWriter;
  readonly #moment = new Moment();

  constructor({ from = 'auto', to = 'iso', zone = 'UTC', fromZone = 'UTC', locale = DEFAULT_LOCALE }: RewriteOptions) {
    this.#from = from;
    this.#read = READERS[from](zoneNamed(fromZone, 'fromZone'));
    this.#write = writerFor(to, { zone: zoneNamed(zone, 'zone'), locale });
    this.writesNumbers = isNumeric(to);
  }

  /** Space around the date does not count. */
  rewrite(bytes: Buffer, start: number, end: number): 'done' | 'empty' | 'invalid' {
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (start === end) return 'empty';
    if (!this.#read(bytes, start, end, this.#moment)) return 'invalid';
    this.result.length = 0;
    this.#write(this.#moment, this.result);
    return 'done';
  }

  adviceOn(text: string): string | undefined {
    return adviceOn(text.trim(), this.#from);
  }
}
