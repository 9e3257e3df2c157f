import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { quote } from '../../core/wording.js';
import type { Pattern } from '../regex/pattern.js';
import { type Listener, Scanner } from '../regex/scanner.js';
import { type Place, Position } from '../../core/text/position.js';
import type { Spelling } from '../../core/text/spelling.js';
import { Splicer } from '../../core/text/splicer.js';
import { decode } from '../../core/text/utf8.js';
import { ByteOffsets } from './byte-offsets.js';
import { spanOfDate } from './date-pattern.js';
import { type Doubts, type Found, unreadSuffix } from './doubts.js';
import { InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';
import { Moment } from './moment.js';
import { suggestFormat } from './read/suggest-format.js';
import { TIME_AFTER_DAY } from './read/text-patterns.js';
import { Rewriter } from './rewriter.js';

const timeAfterDay = new RegExp(`^(?:${TIME_AFTER_DAY})(?::\\d\\d)?`);

const FOR_EPOCHS = ', such as from "log" for lines with an epoch';

/** How a text's dates are found: by the user's pattern, or by one of `derivedPattern`. */
export interface Search {
  pattern: Pattern;
  isDerived: boolean;
}

/** Text that looks like a date. Offsets count UTF-16 units from the start of the input. */
interface Lookalike {
  end: number;
  lineStart: number;
  /** It is unlike the dates that are converted, so it only counts as the timestamp of a line without one. */
  isOtherForm: boolean;
  /** This, or else the first that was left, which is the only one that is ever shown. */
  found: Found;
}

/**
 * Rewrites the dates that a pattern finds in text. It holds back only what may be the start of a match.
 * The decoded text is only searched: to splice the bytes costs far less than to encode it again.
 */
export class TextDates implements Converter<Buffer>, Listener {
  readonly #file: FileContext;
  readonly #rewriter: Rewriter;
  readonly #invalid: InvalidValues;
  readonly #splicer: Splicer;
  readonly #offsets: ByteOffsets;
  readonly #scanner: Scanner;
  readonly #regex: RegExp;
  /** How much of the text the scanner has told of. */
  #told = 0;
  #hasFound = false;
  readonly #isDerived: boolean;
  readonly #doubts: Doubts;
  readonly #moment = new Moment();
  /** Where the line that `#told` is in starts, and where the last date with a time does. */
  #lineStart = 0;
  #lastTime = -1;
  #isAfterCr = false;
  /** It is not yet counted, as a date may start inside it or later in its line. */
  #lookalike?: Lookalike;

  constructor(job: DateJob, { pattern, isDerived }: Search, doubts: Doubts, file: FileContext, spelling: Spelling) {
    this.#isDerived = isDerived;
    this.#doubts = doubts;
    this.#moment.years = doubts.years;
    this.#file = file;
    this.#rewriter = job.rewriter;
    this.#invalid = new InvalidValues(job.onInvalid);
    this.#splicer = new Splicer(spelling, file.editLog);
    this.#offsets = new ByteOffsets(this.#splicer);
    this.#regex = pattern.regex;
    this.#scanner = new Scanner(pattern, this, { maxBuffer: job.maxBuffer });
  }

  write(chunk: Buffer): Buffer {
    this.#splicer.append(chunk);
    this.#offsets.add(chunk);
    this.#scanner.write(decode(chunk));
    return this.#splicer.release(this.#offsets.of(this.#told));
  }

  flush(): Buffer {
    this.#scanner.flush();
    this.#invalid.report(this.#file);
    this.#countLookalike();
    this.#doubts.report(this.#file, (text) => this.#adviceOnLeft(text));
    if (this.#told > 0 && !this.#hasFound && !this.#doubts.firstLeft) {
      this.#file.warn(
        new SluiceError(
          'VALUE',
          'found no dates in this text; set from, pattern or type to find them' + (this.#isAuto ? FOR_EPOCHS : ''),
        ),
      );
    }
    return this.#splicer.release();
  }

  between(text: string): void {
    this.#pass(text);
  }

  match(match: RegExpExecArray): void {
    this.#convert(match, match[0], 0);
    this.#pass(match[0]);
  }

  stretch(text: string): boolean {
    const regex = this.#regex;
    regex.lastIndex = 0;
    for (let match; (match = regex.exec(text));) this.#convert(match, text, match.index);
    this.#pass(text);
    return true;
  }

  #pass(text: string): void {
    this.#lineStart = this.#lineStartAt(text, text.length);
    if (text !== '') this.#isAfterCr = text.endsWith('\r');
    this.#told += text.length;
  }

  #lineStartAt(text: string, index: number): number {
    for (let at = index; at > 0; at--) if (text[at - 1] === '\n' || text[at - 1] === '\r') return this.#told + at;
    return this.#lineStart;
  }

  /** The match starts at `index` in the text that the scanner is telling of. */
  #convert(match: RegExpExecArray, text: string, index: number): void {
    if (this.#isDerived && match[1] === undefined) return this.#noteLookalike(match, text, index);
    const span = this.#isDerived ? [0, match[0].length] : spanOfDate(match);
    const start = index + span[0];
    const end = index + span[1];
    const splicer = this.#splicer;
    const moment = this.#moment;
    const first = this.#offsets.of(this.#told + start);
    const last = this.#offsets.of(this.#told + end);
    const reader = this.#isDerived ? this.#rewriter.form.readFound : undefined;
    const outcome = this.#rewriter.read(splicer.bytes, first - splicer.start, last - splicer.start, moment, reader);
    if (outcome === 'empty') return;
    this.#hasFound = true;
    if (this.#lookalike) this.#settleLookalike(this.#lookalike, text, start);

    const withRest = match[0] + match[match.length - 1];
    const suffix = outcome === 'date' ? unreadSuffix(moment, withRest, span[1]) : '';
    if (suffix !== undefined) return this.#reject(text.slice(start, end) + suffix, text.slice(0, start));
    const found = (more = ''): Found => ({
      text: text.slice(start, end) + more,
      place: this.#placeAfter(text.slice(0, start)),
    });
    const time = moment.isDay && timeAfterDay.exec(withRest.slice(span[1]));
    if (time) {
      this.#countLookalike();
      return this.#doubts.leave(() => found(time[0]));
    }
    if (!moment.isDay) this.#lastTime = this.#told + start;
    this.#doubts.check(moment, withRest, span[1], found);
    splicer.cut(first, last);
    const unusual = this.#rewriter.writePlain(splicer.output, 0, 0, moment);
    if (unusual !== undefined) this.#insert(unusual, first, text.slice(0, start));
  }

  #noteLookalike(match: RegExpExecArray, text: string, index: number): void {
    const start = this.#told + index;
    if (this.#lookalike && start < this.#lookalike.end) return;
    const isOtherForm = match[2] === undefined;
    const lookalike = match[isOtherForm ? 3 : 2];
    const lineStart = isOtherForm ? this.#lineStartAt(text, index) : -1;
    if (isOtherForm && (this.#lastTime >= lineStart || this.#lookalike?.lineStart === lineStart)) return;
    this.#countLookalike();
    const found = this.#doubts.firstLeft ?? { text: lookalike, place: this.#placeAfter(text.slice(0, index)) };
    this.#lookalike = { end: start + lookalike.length, lineStart, isOtherForm, found };
  }

  /** A date starts at `index`. Whoever names a form may mean the dates in a message, and not the line's timestamp. */
  #settleLookalike({ end, lineStart, isOtherForm }: Lookalike, text: string, index: number): void {
    const isMeant = isOtherForm && !this.#isAuto && lineStart === this.#lineStartAt(text, index);
    if (isMeant || this.#told + index < end) this.#lookalike = undefined;
    else this.#countLookalike();
  }

  #countLookalike(): void {
    const found = this.#lookalike?.found;
    if (found) this.#doubts.leave(() => found);
    this.#lookalike = undefined;
  }

  get #isAuto(): boolean {
    return this.#rewriter.from.includes('auto');
  }

  #adviceOnLeft(text: string): string {
    if (this.#rewriter.form.isNumber) return 'from may be a list of units';
    const isKnown = this.#isAuto && new Rewriter({ from: 'log', year: 2000 }).readText(text) === 'date';
    return isKnown ? 'set from to "log" to convert the timestamp of each line' : `${suggestFormat(text)}, or to a list`;
  }

  #insert(date: string, offset: number, before: string): void {
    this.#splicer.insert(date, offset, () => this.#placeAfter(before));
  }

  #placeAfter(text: string): Place {
    // The scanner has already counted the line of a CRLF whose LF starts the text.
    const uncounted = this.#isAfterCr && text.startsWith('\n') ? text.slice(1) : text;
    return new Position(this.#scanner.place).advance(uncounted).place;
  }

  #reject(date: string, before: string): void {
    this.#invalid.add(() => ({
      shown: quote(date),
      place: this.#placeAfter(before),
      advice: this.#rewriter.adviceOn(date),
    }));
  }
}
