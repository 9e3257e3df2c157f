import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { printable, quote } from '../../core/wording.js';
import { JsonFields } from '../records/json-fields.js';
import { type JsonListener, JsonScanner, jsonString } from '../records/json-scanner.js';
import type { Spelling } from '../../core/text/spelling.js';
import { Splicer } from '../../core/text/splicer.js';
import { type InvalidValue, InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';
import type { Rewriter } from './rewriter.js';

const [QUOTE, BACKSLASH, FIRST_OF_NULL, FIRST_OF_NAN] = Buffer.from('"\\nN');

/** Rewrites the dates in some fields of JSON documents. It holds back one unfinished token at most. */
export class JsonDates implements Converter<Buffer>, JsonListener {
  readonly #file: FileContext;
  readonly #rewriter: Rewriter;
  readonly #maxBuffer: number;
  readonly #fields: JsonFields;
  readonly #invalid: InvalidValues;
  readonly #splicer: Splicer;
  readonly #scanner = new JsonScanner(this);
  /** An object where a date should be, until a key shows that it is not an empty value. */
  #suspect?: InvalidValue;

  constructor(job: DateJob, file: FileContext, spelling: Spelling) {
    this.#file = file;
    this.#rewriter = job.rewriter;
    this.#maxBuffer = job.maxBuffer;
    this.#fields = new JsonFields(job.fields);
    this.#invalid = new InvalidValues(job.onInvalid);
    this.#splicer = new Splicer(spelling, file.editLog);
  }

  write(chunk: Buffer): Buffer {
    this.#splicer.append(chunk);
    this.#scanner.write(chunk);
    return this.#splicer.release(this.#neededFrom());
  }

  flush(): Buffer {
    this.#scanner.end();
    this.#invalid.report(this.#file);
    const { unseen } = this.#fields;
    if (unseen.length > 0) {
      const reason = `found no field ${unseen.map(quote).join(' or ')}; set fields to the keys that hold dates`;
      this.#file.warn(new SluiceError('VALUE', reason));
    }
    return this.#splicer.release();
  }

  open(start: number, isArray: boolean): void {
    const field = this.#fields.current;
    if (field !== undefined && !isArray && !this.#fields.leadsFurther) {
      const advice = 'name the key inside it that holds the date';
      this.#suspect = { shown: 'an object', field, place: this.#scanner.placeOf(start), advice };
    }
    this.#fields.open();
  }

  close(): void {
    this.#suspect = undefined;
    this.#fields.close();
  }

  key(start: number, end: number, isVerbatim: boolean): void {
    if (this.#suspect) this.#rejectObject(this.#suspect);
    const { bytes, start: base } = this.#splicer;
    this.#fields.key(bytes, start - base, end - base, isVerbatim);
  }

  scalar(start: number, end: number, isVerbatim: boolean): void {
    if (this.#fields.current !== undefined) this.#convert(start, end, isVerbatim);
  }

  #convert(start: number, end: number, isVerbatim: boolean): void {
    this.#checkSize(start, end);
    const { bytes, start: base } = this.#splicer;
    // pandas has NaN for a missing value.
    if (bytes[start - base] === FIRST_OF_NULL || bytes[start - base] === FIRST_OF_NAN) return;
    let outcome;
    if (isVerbatim) {
      const quotes = bytes[start - base] === QUOTE ? 1 : 0;
      outcome = this.#rewriter.read(bytes, start - base + quotes, end - base - quotes);
    } else {
      outcome = this.#rewriter.readText(jsonString(bytes, start - base, end - base));
    }
    if (outcome === 'invalid') this.#rejectScalar(start, end);
    if (outcome !== 'date') return;
    this.#splicer.cut(start, end);
    this.#writeDate(start);
  }

  #writeDate(start: number): void {
    const { output } = this.#splicer;
    if (this.#rewriter.writesNumbers) return void this.#rewriter.writePlain(output);
    output.byte(QUOTE);
    const unusual = this.#rewriter.writePlain(output, QUOTE, BACKSLASH);
    if (unusual !== undefined) this.#insert(JSON.stringify(unusual).slice(1, -1), start);
    output.byte(QUOTE);
  }

  #insert(text: string, start: number): void {
    this.#splicer.insert(text, start, () => this.#scanner.placeOf(start));
  }

  #rejectObject(object: InvalidValue): void {
    this.#suspect = undefined;
    this.#invalid.add(() => object);
  }

  #rejectScalar(start: number, end: number): void {
    this.#invalid.add(() => {
      const token = this.#splicer.bytes.subarray(start - this.#splicer.start, end - this.#splicer.start);
      const isString = token[0] === QUOTE;
      const text = isString ? jsonString(token, 0, token.length) : token.toString();
      return {
        shown: isString ? quote(text) : quote(text).slice(1, -1),
        field: this.#fields.current!,
        place: this.#scanner.placeOf(start),
        advice: this.#rewriter.adviceOn(text),
      };
    });
  }

  /** The start of an unfinished token that will have to be read. Any other flows through, however long it is. */
  #neededFrom(): number | undefined {
    const start = this.#scanner.tokenStart;
    const { end } = this.#splicer;
    if (start === undefined) return undefined;
    if (this.#scanner.isInKey) return end - start <= this.#fields.longestKey ? start : undefined;
    if (this.#fields.current === undefined) return undefined;
    this.#checkSize(start, end);
    return start;
  }

  #checkSize(start: number, end: number): void {
    if (end - start <= this.#maxBuffer) return;
    const what = `the value of ${printable(this.#fields.current!)}`;
    throw overMaxBuffer(what, this.#maxBuffer, this.#scanner.placeOf(start));
  }
}
