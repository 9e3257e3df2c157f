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
import { InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';
import type { Rewriter } from './rewriter.js';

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

  constructor(job: DateJob, pattern: Pattern, file: FileContext, spelling: Spelling) {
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
    if (this.#told > 0 && !this.#hasFound) {
      this.#file.warn(new SluiceError('VALUE', 'found no dates in this text; set from, pattern or type to find them'));
    }
    return this.#splicer.release();
  }

  between(text: string): void {
    this.#told += text.length;
  }

  match(match: RegExpExecArray): void {
    this.#convert(match, match[0], 0);
    this.#told += match[0].length;
  }

  stretch(text: string): boolean {
    const regex = this.#regex;
    regex.lastIndex = 0;
    for (let match; (match = regex.exec(text));) this.#convert(match, text, match.index);
    this.#told += text.length;
    return true;
  }

  /** The match starts at `index` in the text that the scanner is telling of. */
  #convert(match: RegExpExecArray, text: string, index: number): void {
    const span = spanOfDate(match);
    const start = index + span[0];
    const end = index + span[1];
    const splicer = this.#splicer;
    const first = this.#offsets.of(this.#told + start);
    const last = this.#offsets.of(this.#told + end);
    const outcome = this.#rewriter.read(splicer.bytes, first - splicer.start, last - splicer.start);
    if (outcome === 'empty') return;
    this.#hasFound = true;
    if (outcome === 'invalid') return this.#reject(text.slice(start, end), text.slice(0, start));
    splicer.cut(first, last);
    const unusual = this.#rewriter.writePlain(splicer.output);
    if (unusual !== undefined) this.#insert(unusual, first, text.slice(0, start));
  }

  #insert(date: string, offset: number, before: string): void {
    this.#splicer.insert(date, offset, () => this.#placeAfter(before));
  }

  #placeAfter(text: string): Place {
    return new Position(this.#scanner.place).advance(text).place;
  }

  #reject(date: string, before: string): void {
    this.#invalid.add(() => ({
      shown: quote(date),
      place: this.#placeAfter(before),
      advice: this.#rewriter.adviceOn(date),
    }));
  }
}
