import { CHUNK_SIZE } from '../../core/converter.js';
import { locate } from '../../core/error.js';
import { interruptible } from '../../core/interruptible.js';
import { overMaxBuffer } from '../../core/limits.js';
import { ErrorInText, type Place } from '../../core/text/position.js';
import { splitsPair } from '../../core/text/utf8.js';
import { countLineEnds } from './byte-search.js';
import { regexFor } from './narrow.js';
import type { Pattern } from './pattern.js';
import { type Listener, Scanner, type ScanOptions, search } from './scanner.js';

const [LF, CR] = [0x0a, 0x0d];

export interface LineListener extends Pick<Listener, 'between' | 'match'> {
  /** All of a line has been told. `end` is empty for a last line that has none. */
  lineEnd(end: string): void;
}

/**
 * Searches each line as a text of its own, so offsets and `whole` are about the line. As in sed, no empty match
 * follows a match. LF, CRLF and CR each end a line.
 */
export class LineScanner {
  /** That of the line in hand if it has one and is searched whole, or else that of the line before. */
  lineEnd = '\n';
  /** The start of a line whose end has not arrived. */
  #held = '';
  /** Takes over a line that is too long to hold. */
  #long?: Scanner;
  /** A CR at the end of a piece waits, as it may be half of a CRLF. */
  #cr = '';
  #lineNumber = 1;
  #isCounted = true;
  #column = 1;
  #lastMatchEnd = -1;

  constructor(
    private readonly pattern: Pattern,
    private readonly listener: LineListener,
    private readonly options: ScanOptions,
  ) {}

  /** While the listener hears of a match: where that starts. */
  get place(): Place {
    return { lineNumber: this.#lineNumber, column: this.#column };
  }

  write(piece: string): void {
    const text = this.#cr + piece;
    this.#cr = text.endsWith('\r') ? '\r' : '';
    this.#guarded(() => this.#split(this.#cr ? text.slice(0, -1) : text));
  }

  /** See `Scanner.skip`. */
  skip(lines: Buffer): void {
    this.lineEnd = lines[lines.length - 2] === CR ? '\r\n' : '\n';
    if (this.options.countsLines) this.#lineNumber += countLineEnds(lines);
    else this.#isCounted = false;
  }

  flush(): void {
    if (this.#cr || this.#held || this.#long) this.#guarded(() => this.#endLine('', this.#cr, this.pattern.regex));
  }

  #split(text: string): void {
    const regex = regexFor(this.pattern, text);
    const next = (character: string, from: number): number =>
      (text.indexOf(character, from) + 1 || text.length + 1) - 1;
    let start = 0;
    for (let lf = -1, cr = -1; ;) {
      if (lf < start) lf = next('\n', start);
      if (cr < start) cr = next('\r', start);
      const end = Math.min(lf, cr);
      if (end === text.length) break;
      const lineEnd = end === lf ? '\n' : text.charCodeAt(end + 1) === LF ? '\r\n' : '\r';
      this.#endLine(text.slice(start, end), lineEnd, this.#held ? this.pattern.regex : regex);
      start = end + lineEnd.length;
    }
    if (start < text.length) this.#extendLine(text.slice(start));
  }

  #extendLine(text: string): void {
    if (this.#long) return this.#long.write(text);
    const { maxBuffer, whole } = this.options;
    this.#held += text;
    if (this.#held.length <= (whole ? maxBuffer : Math.min(maxBuffer, CHUNK_SIZE))) return;
    if (whole) throw overMaxBuffer('the line, which this search needs whole,', maxBuffer);
    const listener: Listener = {
      between: (between) => this.#tellBetween(between),
      match: (match, offset) => this.#tell(match, offset),
      stretch: () => false,
    };
    this.#long = new Scanner(this.pattern, listener, { maxBuffer, hasPlaces: false });
    this.#long.write(this.#held);
    this.#held = '';
  }

  #endLine(rest: string, end: string, regex: RegExp): void {
    if (end) this.lineEnd = end;
    this.#extendLine(rest);
    if (this.#long) this.#long.flush();
    else this.#searchLine(this.#held, regex);
    this.listener.lineEnd(end);
    this.#long = undefined;
    this.#held = '';
    this.#lineNumber++;
    this.#column = 1;
    this.#lastMatchEnd = -1;
  }

  #searchLine(line: string, regex: RegExp): void {
    const { literal, firstOnly, unicode } = this.pattern;
    let told = 0;
    let next = literal && !literal.ignoresCase && !line.includes(literal.text) ? Infinity : 0;
    for (let match; next <= line.length && (match = search(regex, line, next));) {
      const { index, 0: found } = match;
      next = index + (found.length || (unicode && splitsPair(line, index + 1) ? 2 : 1));
      if (found === '' && splitsPair(line, index)) continue;
      if (index > told) this.#tellBetween(line.slice(told, index));
      this.#tell(match, index);
      told = index + found.length;
      if (firstOnly) break;
    }
    if (told < line.length) this.#tellBetween(line.slice(told));
  }

  #tellBetween(text: string): void {
    this.listener.between(text);
    this.#column += text.length;
  }

  #tell(match: RegExpExecArray, offset: number): void {
    const { length } = match[0];
    if (length === 0 && offset === this.#lastMatchEnd) return;
    this.listener.match(match, offset);
    this.#lastMatchEnd = offset + length;
    this.#column += length;
  }

  #guarded(work: () => void): void {
    try {
      if (this.pattern.mayExplode || this.#held.length > CHUNK_SIZE) interruptible(work);
      else work();
    } catch (error) {
      if (error instanceof ErrorInText) this.#column += error.before.length;
      const { lineNumber, column } = this.place;
      throw locate(error, this.#isCounted ? { lineNumber, column: this.options.asBytes ? undefined : column } : {});
    }
  }
}
