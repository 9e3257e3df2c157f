import { ByteSink } from '../../core/byte-sink.js';
import { decode } from '../../core/text/utf8.js';
import { SPACE } from './digits.js';
import { DEFAULT_LOCALE } from './english.js';
import { type DateReader, type DateWriter, Moment } from './moment.js';
import type { DatesOptions } from './options.js';
import { adviceOn } from './read/advice.js';
import { type InputForm, inputForm } from './read/forms.js';
import type { Assumptions } from './read/written-date.js';
import { isNumeric, writerFor } from './writers.js';
import { zoneNamed } from './zone.js';

type Outcome = 'date' | 'empty' | 'invalid';

/** Reads a date and then writes it anew, whatever kind of file it is in. All files share one. */
export class Rewriter {
  readonly writesNumbers: boolean;
  readonly form: InputForm;
  readonly from: readonly string[];
  readonly assumed: Assumptions;
  readonly #write: DateWriter;
  /** The date that was read last. */
  readonly #moment = new Moment();
  readonly #scratch = new ByteSink();

  constructor({
    from = 'auto',
    to = 'iso',
    zone = 'UTC',
    fromZone = 'UTC',
    locale = DEFAULT_LOCALE,
    year,
  }: DatesOptions) {
    this.from = [from].flat();
    this.assumed = { zone: zoneNamed(fromZone, 'fromZone'), locale, year };
    this.form = inputForm(this.from, this.assumed);
    this.#write = writerFor(to, { zone: zoneNamed(zone, 'zone'), locale });
    this.writesNumbers = isNumeric(to);
  }

  /** Space around the date does not count. A text has a moment of its own, which follows its years. */
  read(bytes: Buffer, start: number, end: number, moment = this.#moment, reader = this.form.read): Outcome {
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (start === end) return 'empty';
    if (reader(bytes, start, end, moment)) return 'date';
    // Text that was copied from a page has no-break spaces, and so has some that Intl wrote.
    const text = decode(bytes.subarray(start, end));
    const plain = text.replace(/[\u00a0\u202f]/g, ' ');
    return plain === text ? 'invalid' : this.readText(plain, moment, reader);
  }

  readText(text: string, moment?: Moment, reader?: DateReader): Outcome {
    this.#scratch.length = 0;
    const length = this.#scratch.text(text);
    return this.read(this.#scratch.bytes, 0, length, moment, reader);
  }

  /**
   * Appends the date that was read last, if it is all printable ASCII and has neither of the `special` bytes.
   * Any other needs escapes or an encoding, so it is returned in place of that.
   */
  writePlain(sink: ByteSink, special = 0, otherSpecial = 0, moment = this.#moment): string | undefined {
    const start = sink.length;
    this.#write(moment, sink);
    const { bytes, length } = sink;
    for (let at = start; at < length; at++) {
      const byte = bytes[at];
      if (byte < SPACE || byte > 0x7f || byte === special || byte === otherSpecial) {
        sink.length = start;
        return bytes.toString('utf8', start, length);
      }
    }
    return undefined;
  }

  /** The date that was read last, as a string. */
  get text(): string {
    this.#scratch.length = 0;
    this.#write(this.#moment, this.#scratch);
    return this.#scratch.take().toString();
  }

  adviceOn(text: string): string | undefined {
    return adviceOn(text.trim(), this.from);
  }
}
