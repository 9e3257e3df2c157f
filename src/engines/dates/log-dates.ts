import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import type { Place } from '../../core/text/position.js';
import type { Spelling } from '../../core/text/spelling.js';
import { Splicer } from '../../core/text/splicer.js';
import { decode } from '../../core/text/utf8.js';
import { quote } from '../../core/wording.js';
import { type Doubts, type Found, unreadSuffix } from './doubts.js';
import { InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';
import { LastStamp } from './last-stamp.js';
import { Moment } from './moment.js';
import { suggestFormat } from './read/suggest-format.js';
import { type Candidate, holds, isMarked, type LogForm, search, type StampSearch } from './stamp-search.js';

/** A long line is searched in windows at fixed places, so that neither memory nor the result depends on the chunks. */
const WINDOW = 4096;
/** A window also shows what a timestamp that starts in it may reach, and what a lookbehind may. */
const AHEAD = 256;
const BEHIND = 32;

/** Until a form has stamped this many lines, it may be a banner's, and gives way to one that stands further left. */
const LINES_TO_SETTLE = 3;
/** After this many lines in an unknown form, and none in a known one, the rest is not waited for. */
const MOST_UNKNOWN = 20;

const [LF, CR] = Buffer.from('\n\r');

/** Rewrites the first timestamp of each line. It holds back one window of a line at most, once the form is known. */
export class LogDates implements Converter<Buffer> {
  readonly #splicer: Splicer;
  readonly #invalid: InvalidValues;
  readonly #moment = new Moment();
  readonly #last: LastStamp;

  #form?: LogForm;
  #stampedLines = 0;
  /** Where the form's first timestamp stood: after how many characters, and how many words. */
  #column = 0;
  #words = 0;

  #lineNumber = 1;
  #isAfterCr = false;
  /** The line's timestamp is dealt with, and the rest only passes. */
  #isLineDone = false;
  #isIndented = false;
  /** The UTF-16 units of the line that come before the window, and where in the window the search starts. */
  #unitsBefore = 0;
  #from = 0;
  /** In the splicer's bytes: where the window starts, and the span of the timestamp at hand. */
  #start = 0;
  #stampStart = 0;
  #stampEnd = 0;

  constructor(
    private readonly job: DateJob,
    private readonly stamps: StampSearch,
    private readonly doubts: Doubts,
    private readonly file: FileContext,
    spelling: Spelling,
  ) {
    this.#splicer = new Splicer(spelling, file.editLog);
    this.#invalid = new InvalidValues(job.onInvalid);
    this.#last = new LastStamp(this.#moment, job.rewriter.assumed.zone);
    this.#moment.years = doubts.years;
  }

  write(chunk: Buffer): Buffer {
    this.#splicer.append(chunk);
    return this.#splicer.release(this.#splicer.start + this.#scan(false));
  }

  flush(): Buffer {
    this.#scan(true);
    this.#invalid.report(this.file);
    if (this.#stampedLines === 0) this.#refuseUnknownForm();
    this.doubts.report(this.file, (text) =>
      this.#form ? `the other lines have another form; ${LIST_ADVICE}` : adviceOn(text),
    );
    if (this.#stampedLines === 0 && !this.doubts.firstLeft && this.#splicer.end > 0) {
      this.file.warn(new SluiceError('VALUE', 'found no timestamps in this log; set from to their format'));
    }
    return this.#splicer.release();
  }

  /** Returns how many of the splicer's bytes are final. */
  #scan(isLast: boolean): number {
    const { bytes, start: base, end } = this.#splicer;
    const text = bytes.toString('latin1', 0, end - base);
    const next = (character: string, from: number): number => {
      const index = text.indexOf(character, from);
      return index < 0 ? text.length : index;
    };
    let start = 0;
    for (let lf = -1, cr = -1; start < text.length;) {
      if (lf < start) lf = next('\n', start);
      if (cr < start) cr = next('\r', start);
      const lineEnd = Math.min(lf, cr);
      const isLong = lineEnd - start >= WINDOW + AHEAD;
      if (lineEnd > start && !this.#isLineDone) {
        if (lineEnd === text.length && !isLong && !isLast) break;
        this.#start = start;
        const stamp = this.#from === 0 ? this.#last.read(bytes, text, start, lineEnd) : -1;
        if (stamp >= 0) {
          this.#take(stamp, this.#last.length);
          this.#write();
        } else {
          const line = text.slice(start, isLong ? start + WINDOW + AHEAD : lineEnd);
          if (!this.#convertFirst(line, isLong ? WINDOW : Infinity, text, isLast)) break;
        }
        if (isLong && !this.#isLineDone) {
          start = this.#nextWindow();
          continue;
        }
      }
      if (lineEnd > start) this.#isAfterCr = false;
      if (lineEnd === text.length) return lineEnd;
      if (bytes[lineEnd] !== LF || !this.#isAfterCr) this.#lineNumber++;
      this.#isAfterCr = bytes[lineEnd] === CR;
      this.#isLineDone = false;
      this.#unitsBefore = this.#from = 0;
      start = lineEnd + 1;
    }
    return start;
  }

  /** Returns where it starts, which is never inside a character. */
  #nextWindow(): number {
    const { bytes } = this.#splicer;
    const searched = this.#start + WINDOW;
    let start = searched - BEHIND;
    for (let steps = 0; steps < 3 && (bytes[start] & 0xc0) === 0x80; steps++) start--;
    this.#unitsBefore += decode(bytes.subarray(this.#start, start)).length;
    this.#from = searched - start;
    return start;
  }

  /** Deals with the first timestamp that starts before `limit`. Returns false if it takes more of `text` to tell. */
  #convertFirst(line: string, limit: number, text: string, isLast: boolean): boolean {
    if (this.#from === 0) this.#isIndented = line.charCodeAt(0) === 0x20 || line.charCodeAt(0) === 0x09;
    const first = this.#first(line);
    if (!first || first.match.index >= limit) return true;
    const { match, form } = first;
    let isOwn = form !== undefined && (form === this.#form || form === this.stamps.listed || this.#maySettle(match));
    if (isOwn && form === this.stamps.epoch && !isMarked(match)) {
      const isColumn =
        form === this.#form ? wordsBefore(match) === this.#words : this.#startsColumn(match, text, isLast);
      if (isColumn === undefined) return false;
      isOwn = isColumn;
    }
    this.#take(this.#start + match.index, match[0].length);
    if (isOwn) this.#convert(form!, match);
    else if (!this.#isInMessage(match)) this.#leave(form);
    return true;
  }

  get #isSettled(): boolean {
    return this.#stampedLines >= LINES_TO_SETTLE;
  }

  /** An indented line goes on with the message above it, unless it starts with a timestamp and that may be a banner. */
  #isInMessage(match: RegExpExecArray): boolean {
    return this.#isIndented && this.#stampedLines > 0 && (this.#isSettled || wordsBefore(match) > 0);
  }

  /** Makes a span the line's timestamp. */
  #take(start: number, length: number): void {
    this.#stampStart = start;
    this.#stampEnd = start + length;
    this.#isLineDone = true;
  }

  #first(line: string): Candidate | undefined {
    const { epoch, listed } = this.stamps;
    const form = this.#form;
    const from = this.#from;
    const number = !form || form === epoch ? search(epoch.regex, line, from) : null;
    if (number && form === epoch && !listed && (number.index < 8 || wordsBefore(number) === this.#words)) {
      return { match: number, form };
    }
    // In a stack trace, only the log's own form is of interest.
    if (this.#isIndented && this.#isSettled && form && form !== epoch && !listed && !holds(form, line, from))
      return undefined;
    let first = this.stamps.firstWritten(line, from, form === epoch ? undefined : form);
    if (
      number &&
      (!first || (number.index <= first.match.index && /^1\d{9}/.test(number[0]) && wordsBefore(number) < 2))
    ) {
      first = { match: number, form: epoch };
    }
    const given = listed && search(listed.regex, line, from);
    return given && (!first || given.index < first.match.index + first.match[0].length)
      ? { match: given, form: listed }
      : first;
  }

  #maySettle({ index }: RegExpExecArray): boolean {
    if (!this.#form) return true;
    return !this.#isSettled && !this.#isIndented && this.#unitsBefore + index < this.#column;
  }

  /** A number amid a line is a time only if the next line has one in the same place. Undefined until that has come. */
  #startsColumn(match: RegExpExecArray, text: string, isLast: boolean): boolean | undefined {
    const ahead = text.slice(this.#start, this.#start + WINDOW);
    const [, line = '', end] = /[\n\r]+([^\n\r]*)([\n\r]?)/.exec(ahead) ?? [];
    if (!end && !isLast && ahead.length < WINDOW) return undefined;
    const below = search(this.stamps.epoch.regex, line, 0);
    return below !== null && wordsBefore(below) === wordsBefore(match);
  }

  #convert(form: LogForm, match: RegExpExecArray): void {
    if (form !== this.#form && form !== this.stamps.listed) {
      this.#form = form;
      this.#stampedLines = 0;
      this.#column = this.#unitsBefore + match.index;
      this.#words = wordsBefore(match);
    }
    this.#stampedLines++;
    this.#last.forget();
    const { bytes } = this.#splicer;
    const moment = this.#moment;
    const end = match.index + match[0].length;
    const isDate = form.readMatch?.(match, moment) ?? form.read!(bytes, this.#stampStart, this.#stampEnd, moment);
    const suffix = isDate ? unreadSuffix(moment, match.input, end) : '';
    if (suffix !== undefined) return this.#reject(suffix);
    this.doubts.check(moment, match.input, end, this.#describe);
    if (this.#isSettled && !this.stamps.listed && this.#from === 0) this.#last.remember(bytes, this.#start, match);
    this.#write();
  }

  #write(): void {
    const splicer = this.#splicer;
    const start = splicer.start + this.#stampStart;
    splicer.cut(start, splicer.start + this.#stampEnd);
    const unusual = this.job.rewriter.writePlain(splicer.output, 0, 0, this.#moment);
    if (unusual !== undefined) splicer.insert(unusual, start, () => this.#place);
  }

  #reject(suffix: string): void {
    this.#invalid.add(() => {
      const { text, place } = this.#describe();
      return { shown: quote(text + suffix), place, advice: this.job.rewriter.adviceOn(text + suffix) };
    });
  }

  #leave(form?: LogForm): void {
    this.doubts.leave(this.#describe);
    if (!form && this.#stampedLines === 0 && this.doubts.leftCount >= MOST_UNKNOWN) this.#refuseUnknownForm();
  }

  #refuseUnknownForm(): void {
    if (!this.doubts.firstLeft || this.job.onInvalid === 'keep') return;
    const { text, place } = this.doubts.firstLeft;
    throw new SluiceError('VALUE', `${quote(text)} cannot be read without a guess; ${adviceOn(text)}`, place);
  }

  readonly #describe = (): Found => ({
    text: decode(this.#splicer.bytes.subarray(this.#stampStart, this.#stampEnd)),
    place: this.#place,
  });

  get #place(): Place {
    const before = decode(this.#splicer.bytes.subarray(this.#start, this.#stampStart));
    return { lineNumber: this.#lineNumber, column: this.#unitsBefore + before.length + 1 };
  }
}

const LIST_ADVICE = 'to convert both, give from a list of "log" and a format';

function adviceOn(text: string): string {
  if (!/^1(\d{3}){3,6}(\.\d+)?$/.test(text)) return suggestFormat(text);
  return 'if it counts from 1970, set from to its unit, such as "unix"';
}

function wordsBefore({ input, index }: RegExpExecArray): number {
  let count = 0;
  for (let at = 1; at < index; at++) if (input.charCodeAt(at) <= 0x20 && input.charCodeAt(at - 1) > 0x20) count++;
  return count;
}
