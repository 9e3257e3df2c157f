import { NOTHING } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import type { Place } from '../../core/text/position.js';
import { decode } from '../../core/text/utf8.js';

/** Offsets count from the start of the input. */
export interface CsvListener {
  /** The span includes the cell's quotes. Columns count from 0. */
  cell(column: number, start: number, end: number): void;
  /** Follows the row's last cell. `end` is where its line end starts. */
  row(end: number): void;
}

const [QUOTE, LF, CR, SPACE, TAB] = Buffer.from('"\n\r \t');

const CellStart = 0;
const Unquoted = 1;
const Quoted = 2;
/** The quote closes the cell, unless another follows. */
const AfterQuote = 3;
const AfterQuoteAndSpace = 4;

/**
 * Finds the cells of CSV that arrives in pieces, and holds none of it. Rows end in LF, CRLF or CR, and have any
 * number of cells. A quote is special only at the start of a cell.
 */
export class CsvScanner {
  /** The column and the offset of the cell at hand. */
  column = 0;
  cellStart = 0;

  readonly #separator: number;
  readonly #listener: CsvListener;
  #state = CellStart;
  /** Whether the quotes at hand hide a separator or a line end. */
  #hidesBreak = false;
  #chunk = NOTHING;
  #offset = 0;

  #line = 1;
  #lineStart = 0;
  #lastCr = -2;
  #cellLine = 1;
  #cellLineStart = 0;
  /** What has to be known of earlier chunks: the UTF-16 units of the open line, and the place of the open cell. */
  #earlierUnits = 0;
  #earlierPlace: Place = { lineNumber: 1, column: 1 };

  constructor(separator: string, listener: CsvListener) {
    this.#separator = separator.charCodeAt(0);
    this.#listener = listener;
  }

  /** Where the cell at hand starts. */
  get place(): Place {
    if (this.cellStart < this.#offset) return this.#earlierPlace;
    return { lineNumber: this.#cellLine, column: this.#unitsBetween(this.#cellLineStart, this.cellStart) + 1 };
  }

  write(chunk: Buffer): void {
    this.#chunk = chunk;
    const separator = this.#separator;
    const offset = this.#offset;
    const end = chunk.length;
    const words = new DataView(chunk.buffer, chunk.byteOffset, end);
    let state = this.#state;

    for (let at = 0; at < end; at++) {
      if (state === Unquoted || state === Quoted) {
        at = skipOrdinary(words, at, end, separator);
        if (at === end) break;
      }
      const byte = chunk[at];
      const endsLine = byte === LF || byte === CR;
      if (state === Quoted) {
        if (byte === QUOTE) state = AfterQuote;
        else if (endsLine || byte === separator) this.#hidesBreak = true;
        if (endsLine) this.#endLine(offset + at, byte);
      } else if (endsLine || byte === separator) {
        if (endsLine) this.#endRow(offset + at, byte);
        else this.#endCell(offset + at);
        this.#startCell(offset + at + 1);
        state = CellStart;
      } else if (state === CellStart) {
        state = byte === QUOTE ? Quoted : Unquoted;
      } else if (state !== Unquoted) {
        state = state === AfterQuote && byte === QUOTE ? Quoted : this.#afterClosingQuote(byte);
      }
    }

    this.#state = state;
    this.#earlierPlace = this.place;
    this.#earlierUnits = this.#unitsBetween(this.#lineStart, offset + end);
    this.#offset += end;
    this.#chunk = NOTHING;
  }

  end(): void {
    if (this.#state === Quoted) throw new SluiceError('SYNTAX', 'this quote is never closed', this.place);
    if (this.column > 0 || this.#state !== CellStart) this.#endRow(this.#offset, CR);
  }

  /** `"Red" Adair` is harmless. But where the quotes hid a break, the second is likely to open a later cell. */
  #afterClosingQuote(byte: number): number {
    if (byte === SPACE || byte === TAB) return AfterQuoteAndSpace;
    if (!this.#hidesBreak) return Unquoted;
    const reason = `this quote is not closed: text follows its partner on line ${this.#line}`;
    throw new SluiceError('SYNTAX', `${reason}; a quote inside a quoted cell is written twice`, this.place);
  }

  #startCell(offset: number): void {
    this.cellStart = offset;
    this.#cellLine = this.#line;
    this.#cellLineStart = this.#lineStart;
    this.#hidesBreak = false;
  }

  #endCell(offset: number): void {
    this.#listener.cell(this.column, this.cellStart, offset);
    this.column++;
  }

  #endRow(offset: number, byte: number): void {
    if (!this.#completesCrLf(offset, byte)) {
      this.#endCell(offset);
      this.#listener.row(offset);
      this.column = 0;
    }
    this.#endLine(offset, byte);
  }

  #endLine(offset: number, byte: number): void {
    if (!this.#completesCrLf(offset, byte)) this.#line++;
    if (byte === CR) this.#lastCr = offset;
    this.#lineStart = offset + 1;
  }

  #completesCrLf(offset: number, byte: number): boolean {
    return byte === LF && this.#lastCr === offset - 1;
  }

  #unitsBetween(lineStart: number, end: number): number {
    const start = lineStart - this.#offset;
    const inChunk = decode(this.#chunk.subarray(Math.max(start, 0), end - this.#offset)).length;
    return start < 0 ? this.#earlierUnits + inChunk : inChunk;
  }
}

/**
 * Moves four bytes at a time to a separator, a quote, a byte up to CR, or the last few.
 * A subtraction sets the top bit of a byte that was too small, and its borrow disturbs only later bytes.
 */
function skipOrdinary(words: DataView, start: number, end: number, separator: number): number {
  const separators = Math.imul(separator, 0x01010101);
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = words.getInt32(at, true);
    const special = (word - 0x0e0e0e0e) | ((word ^ 0x22222222) - 0x01010101) | ((word ^ separators) - 0x01010101);
    const marks = special & ~word & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return at;
}

/** The text of a cell's span, without the quoting. */
export function csvText(bytes: Buffer, start: number, end: number): string {
  const text = decode(bytes.subarray(start, end));
  if (!text.startsWith('"')) return text;
  let closing = text.indexOf('"', 1);
  while (text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
  return text.slice(1, closing).replaceAll('""', '"') + text.slice(closing + 1);
}
