import { ByteSink } from '../byte-sink.js';
import { locate } from '../error.js';
import type { EditLog } from '../source-map/edit-log.js';
import { type ErrorInText, type Place, Position } from './position.js';
import type { Spelling } from './spelling.js';
import { decode } from './utf8.js';

/** Below this many bytes a loop beats the call into native code. */
const SHORT_SPAN = 48;

/**
 * Lets an engine replace spans of bytes, from first to last, and copies all the others as they are.
 * Offsets count from the start of the input, and must not fall inside a character.
 */
export class Splicer {
  /** After `cut`, an engine writes its new ASCII here. Any other text goes through `insert`. */
  readonly output = new ByteSink();
  /** The offset of the first of `bytes`. */
  start = 0;
  readonly #input = new ByteSink();
  readonly #spelling: Spelling;
  /** How many of `bytes` are copied or cut, and how many the spelling knows of. */
  #settled = 0;
  #heard = 0;
  /** At `#heard`. Lines are counted only while a clash of encodings may need them. */
  #position?: Position;
  readonly #log?: EditLog;
  /** The last cut, until the log has heard of it, and where its new text starts in `output`. */
  #unlogged?: { old: string; from: number };

  constructor(spelling: Spelling, log?: EditLog) {
    this.#log = log;
    this.#spelling = spelling;
  }

  /** The input that is not yet released, up to `end`. */
  get bytes(): Buffer {
    return this.#input.bytes;
  }

  get end(): number {
    return this.start + this.#input.length;
  }

  append(chunk: Buffer): void {
    this.#input.append(chunk);
  }

  /** Copies what comes before a span, and leaves the span out. */
  cut(start: number, end: number): void {
    this.#copyUpTo(start - this.start);
    this.#settled = end - this.start;
    if (!this.#log) return;
    this.#unlogged = { old: decode(this.bytes.subarray(start - this.start, this.#settled)), from: this.output.length };
  }

  /** Writes the new text of the value that starts at `start`. `place` says where that is, for errors. */
  insert(text: string, start: number, place: () => Place): void {
    if (!/[^\0-\x7f]/.test(text)) return void this.output.text(text, 'latin1');
    this.#tellSpelling();
    try {
      this.output.append(this.#spelling.encode(text));
    } catch (error) {
      throw locate(error, place());
    }
    if (this.#position || !this.#spelling.isAtRisk) return;
    this.#position = new Position(place()).advance(decode(this.bytes.subarray(start - this.start, this.#heard)));
  }

  /** Lends the output for the input before `offset`, and holds on to the rest. */
  release(offset = this.end): Buffer {
    const count = offset - this.start;
    this.#logCut();
    if (count > 0) {
      this.#copyUpTo(count);
      this.#tellSpelling();
      this.bytes.copyWithin(0, count, this.#input.length);
      this.#input.length -= count;
      this.start = offset;
      this.#settled = this.#heard = 0;
    }
    return this.output.take();
  }

  #copyUpTo(end: number): void {
    const { output, bytes } = this;
    const start = this.#settled;
    this.#logCut();
    this.#log?.keep(decode(bytes.subarray(start, end)).length);
    output.reserve(end - start);
    const target = output.bytes;
    if (end - start < SHORT_SPAN) for (let from = start, to = output.length; from < end;) target[to++] = bytes[from++];
    else bytes.copy(target, output.length, start, end);
    output.length += end - start;
    this.#settled = end;
  }

  #logCut(): void {
    if (!this.#unlogged) return;
    const { old, from } = this.#unlogged;
    this.#log!.replace(old, decode(this.output.bytes.subarray(from, this.output.length)));
    this.#unlogged = undefined;
  }

  #tellSpelling(): void {
    const bytes = this.bytes.subarray(this.#heard, this.#settled);
    try {
      this.#spelling.sawBytes(bytes);
    } catch (error) {
      throw locate(error, this.#position!.advance((error as ErrorInText).before).place);
    }
    if (this.#spelling.isAtRisk) this.#position?.advance(decode(bytes));
    else this.#position = undefined;
    this.#heard = this.#settled;
  }
}
