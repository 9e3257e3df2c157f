import { ByteSink } from '../convert/byte-sink.js';
import { decode } from '../text/utf8.js';
import { SPACE } from './digits.js';
import { DEFAULT_LOCALE } from './english.js';
import { type DateWriter, Moment } from './moment.js';
import type { DatesOptions } from './options.js';
import { adviceOn } from './read/advice.js';
import { type InputForm, inputForm } from './read/forms.js';
import { isNumeric, writerFor } from './writers.js';
import { zoneNamed } from './zone.js';

type Outcome = 'done' | 'empty' | 'invalid';

/** Turns one date's text into another's, whatever kind of file it is in. All files share one. */
export class Rewriter {
  /** The last date, as UTF-8 without quotes or escapes. */
  readonly result = new ByteSink();
  readonly writesNumbers: boolean;
  readonly form: InputForm;
  readonly #from: string;
  readonly #write: DateWriter;
  readonly #moment = new Moment();
  readonly #source = new ByteSink();

  constructor({
    from = 'auto',
    to = 'iso',
    zone = 'UTC',
    fromZone = 'UTC',
    locale = DEFAULT_LOCALE,
    year,
  }: DatesOptions) {
    this.#from = from;
    this.form = inputForm(from, { zone: zoneNamed(fromZone, 'fromZone'), locale, year });
    this.#write = writerFor(to, { zone: zoneNamed(zone, 'zone'), locale });
    this.writesNumbers = isNumeric(to);
  }

  /** Space around the date does not count. */
  rewrite(bytes: Buffer, start: number, end: number): Outcome {
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (start === end) return 'empty';
    if (!this.form.read(bytes, start, end, this.#moment)) return this.#withPlainSpaces(bytes, start, end);
    this.result.length = 0;
    this.#write(this.#moment, this.result);
    return 'done';
  }

  rewriteText(text: string): Outcome {
    this.#source.length = 0;
    const length = this.#source.text(text);
    return this.rewrite(this.#source.bytes, 0, length);
  }

  /** The last date as a string. */
  get text(): string {
    return this.result.bytes.toString('utf8', 0, this.result.length);
  }

  adviceOn(text: string): string | undefined {
    return adviceOn(text.trim(), this.#from);
  }

  /** Text that was copied from a page has no-break spaces, and so has some that Intl wrote. */
  #withPlainSpaces(bytes: Buffer, start: number, end: number): Outcome {
    const text = decode(bytes.subarray(start, end));
    const plain = text.replace(/[\u00a0\u202f]/g, ' ');
    return plain === text ? 'invalid' : this.rewriteText(plain);
  }
}
