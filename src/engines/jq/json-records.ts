import { ByteSink } from '../../core/byte-sink.js';
import { overMaxBuffer } from '../../core/limits.js';
import { type Dialect, type JsonListener, JsonScanner } from '../records/json-scanner.js';
import type { Place } from '../../core/text/position.js';
import type { Tape } from './fast/tape.js';
import type { OnRecord, RecordReader } from './record-reader.js';

export interface Splitting extends Dialect {
  /** The records of an array at the top are its elements. */
  takesElements: boolean;
  maxBuffer: number;
  /** Gets the tokens of each record. */
  tape?: Tape;
}

/** Validates JSON and cuts it into records. It holds no more than the record at hand. */
export class JsonRecords implements RecordReader, JsonListener {
  readonly #scanner: JsonScanner;
  readonly #held = new ByteSink();
  /** The offset of the first byte that is held. */
  #base = 0;
  /** Within the record at hand. */
  #depth = 0;
  #isInArray = false;
  #start = 0;
  #place!: Place;
  readonly #tape?: Tape;

  constructor(
    private readonly splitting: Splitting,
    private readonly onRecord: OnRecord,
  ) {
    this.#scanner = new JsonScanner(this, splitting);
    this.#tape = splitting.tape;
  }

  write(chunk: Buffer): void {
    const held = this.#held;
    held.append(chunk);
    this.#scanner.write(chunk);

    const end = this.#base + held.length;
    const keepFrom = this.#depth > 0 ? this.#start : (this.#scanner.tokenStart ?? end);
    if (this.#depth === 0) this.#place = this.#scanner.placeOf(keepFrom);
    this.#checkSize(end - keepFrom);
    if (keepFrom > this.#base) held.bytes.copyWithin(0, keepFrom - this.#base, held.length);
    held.length = end - keepFrom;
    this.#base = keepFrom;
  }

  end(): void {
    this.#scanner.end();
  }

  open(start: number, isArray: boolean): void {
    if (this.#depth === 0) {
      if (isArray && this.splitting.takesElements && !this.#isInArray) return void (this.#isInArray = true);
      this.#begin(start);
    }
    this.#depth++;
    this.#tape?.open(isArray);
  }

  close(end: number): void {
    if (this.#depth === 0) return void (this.#isInArray = false);
    this.#tape?.close();
    if (--this.#depth === 0) this.#finish(end);
  }

  key(start: number, end: number, isVerbatim: boolean): void {
    this.#tape?.scalar(start - this.#start, end - this.#start, isVerbatim);
  }

  scalar(start: number, end: number, isVerbatim: boolean): void {
    if (this.#depth === 0) this.#begin(start);
    this.#tape?.scalar(start - this.#start, end - this.#start, isVerbatim);
    if (this.#depth === 0) this.#finish(end);
  }

  #begin(start: number): void {
    this.#start = start;
    this.#place = this.#scanner.placeOf(start);
    this.#tape?.clear();
  }

  #finish(end: number): void {
    this.#checkSize(end - this.#start);
    this.onRecord(
      this.#held.bytes,
      this.#start - this.#base,
      end - this.#base,
      this.#isInArray,
      this.#place,
      this.#scanner.lastNonFinite >= this.#start,
    );
  }

  #checkSize(size: number): void {
    if (size > this.splitting.maxBuffer) throw overMaxBuffer('a record', this.splitting.maxBuffer, this.#place);
  }
}
