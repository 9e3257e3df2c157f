import { isAscii, isUtf8 } from 'node:buffer';
import type { FileContext } from '../converter.js';
import type { SluiceError } from '../error.js';
import { ErrorInText } from './position.js';
import { type Fallback, type Spelling, strayFor } from './spelling.js';
import { TextSink } from './text-sink.js';
import { decode } from './utf8.js';

const NON_ASCII = /[^\0-\x7f]/gu;

interface EditOptions extends Pick<FileContext, 'allocate'> {
  /** Skips decoding, for an engine that only ever touches and writes ASCII: each byte is one character. */
  asBytes?: boolean;
  /** For an engine that cannot say which of its input a piece of its output stands for. */
  track?: boolean;
}

/**
 * Lets an engine edit strings, and turns its edits back into bytes. In a file that mixes UTF-8 and Windows-1252,
 * "é" has two spellings that look alike once decoded; so the engine says of all it has `read`, in order,
 * whether it stays or goes, and each character that stays gets its own bytes back.
 */
export class EditedText {
  /** While false the file is plain UTF-8, and an engine may `replace` a long stretch at once. */
  isTracking: boolean;
  readonly #spelling: Spelling;
  readonly #sink: TextSink;
  readonly #asBytes: boolean;
  #read = 0;
  #settled = 0;
  #sawUtf8 = false;
  /** Positions of the strays that are not yet settled, from `#nextStray` on. */
  #strays: number[] = [];
  #nextStray = 0;
  /** For each dropped character, its spellings in order, as runs. */
  readonly #dropped = new Map<string, { encoding: Fallback; count: number }[]>();
  #lastDropped?: Fallback;

  constructor(spelling: Spelling, { asBytes = false, track = false, allocate }: EditOptions = {}) {
    this.#spelling = spelling;
    this.#asBytes = asBytes;
    this.#sink = new TextSink(asBytes ? 'latin1' : 'utf8', allocate);
    this.isTracking = track;
  }

  read(bytes: Buffer): string {
    if (this.#asBytes) return bytes.toString('latin1');
    this.#strays = this.#strays.slice(this.#nextStray);
    this.#nextStray = 0;
    const text = decode(bytes, (index) => this.#strays.push(this.#read + index));
    this.#read += text.length;
    if (this.isTracking) return text;
    if (this.#strays.length > 0) this.#startTracking();
    else this.#sawUtf8 ||= !isAscii(bytes);
    return text;
  }

  /** Keeps bytes without reading them, once all before them is settled. False if they have to be read after all. */
  copy(bytes: Buffer): boolean {
    if (!this.#asBytes && !isAscii(bytes)) {
      if (this.isTracking || !isUtf8(bytes)) return false;
      this.#sawUtf8 = true;
    }
    this.#sink.append(bytes);
    return true;
  }

  keep(text: string): void {
    if (this.isTracking) {
      this.#settle(text, (part, encoding) => this.#write(part, encoding));
    } else {
      this.#settled += text.length;
      this.#sink.write(text);
    }
  }

  replace(old: string, text: string): void {
    if (this.isTracking) {
      this.drop(old);
      this.put(text, this.#lastDropped);
      this.#dropped.clear();
      this.#lastDropped = undefined;
    } else {
      this.#settled += old.length;
      this.#sink.write(text);
    }
  }

  /** Takes text out, and remembers its spelling in case `put` brings it back. Only while tracking. */
  drop(old: string): void {
    this.#settle(old, (part, encoding) => {
      for (const character of part.match(NON_ASCII) ?? []) {
        const runs = this.#dropped.get(character) ?? [];
        if (runs.at(-1)?.encoding !== encoding) runs.push({ encoding, count: 0 });
        runs.at(-1)!.count++;
        this.#dropped.set(character, runs);
        this.#lastDropped = encoding;
      }
    });
  }

  /** Writes text. A character that was not dropped before is new, and is spelled as `usual` if that is known. */
  put(text: string, usual?: Fallback): void {
    let start = 0;
    for (const { 0: character, index } of text.matchAll(NON_ASCII)) {
      const encoding =
        this.#recall(character) ?? (this.#spelling.stated ? 'UTF-8' : (usual ?? this.#spelling.choose()));
      if (encoding === 'UTF-8') continue;
      this.#sink.write(text.slice(start, index));
      this.#write(character, encoding);
      start = index + character.length;
    }
    this.#sink.write(text.slice(start));
  }

  /** Lends the bytes of the edits so far. */
  take(isLast: boolean): Buffer {
    return this.#sink.take(isLast);
  }

  /** Catches up on what the plain path did not report. */
  #startTracking(): void {
    this.isTracking = true;
    if (this.#sawUtf8) this.#spelling.saw('UTF-8');
    else if (this.#sink.wroteNonAscii) this.#spelling.choose();
  }

  /** Moves past the next piece of what was read, and shows each stray and each stretch between strays. */
  #settle(text: string, visit: (part: string, encoding: Fallback) => void): void {
    for (let start = 0; start < text.length;) {
      const stray = Math.min((this.#strays[this.#nextStray] ?? Infinity) - this.#settled, text.length);
      const isStray = stray === start;
      const part = text.slice(start, isStray ? start + 1 : stray);
      const encoding = isStray ? 'Windows-1252' : 'UTF-8';
      if (isStray) this.#nextStray++;
      const first = isStray ? 0 : part.search(NON_ASCII);
      try {
        if (first >= 0) this.#spelling.saw(encoding);
      } catch (error) {
        throw new ErrorInText(error as SluiceError, text.slice(0, start + first));
      }
      visit(part, encoding);
      start += part.length;
    }
    this.#settled += text.length;
  }

  #recall(character: string): Fallback | undefined {
    const runs = this.#dropped.get(character);
    const run = runs?.[0];
    if (run && --run.count === 0) runs.shift();
    return run?.encoding;
  }

  #write(part: string, encoding: Fallback): void {
    if (encoding === 'UTF-8') this.#sink.write(part);
    else this.#sink.byte(strayFor(part));
  }
}
