import { SluiceError } from '../../core/error.js';
import { quote } from '../../core/wording.js';
import type { Place } from '../../core/text/position.js';
import { decode, sequenceLength } from '../../core/text/utf8.js';
import { Action, expectedIn, State, STEPS, WORD_STARTS } from './json-grammar.js';

/**
 * Hears a document's tokens in order. Offsets count bytes from the start of the input, and a string's span includes
 * its quotes. A token `isVerbatim` if its bytes are its text as UTF-8: it has no escape and no stray.
 */
export interface JsonListener {
  open(start: number, isArray: boolean): void;
  close(end: number): void;
  key(start: number, end: number, isVerbatim: boolean): void;
  /** A string, a number, `true`, `false`, `null`, `NaN` or `Infinity`. Its first byte tells which. */
  scalar(start: number, end: number, isVerbatim: boolean): void;
}

export interface Dialect {
  /** Refuses `NaN` and `Infinity`. */
  isStrict?: boolean;
  /** A record separator may stand between documents, as in RFC 7464. */
  isSequence?: boolean;
}

const MAX_DEPTH = 10_000;
const [LF, CR, RS, OPEN_BRACKET] = Buffer.from('\n\r\x1e[');
const SPACE = Buffer.from(' ');

// The compiler folds a module's own constants into the loop, but not imported ones.
const steps = STEPS;
const { Document, FirstElement, AfterElement, FirstKey, Key, Colon, AfterMember, String: InString, Escape } = State;
const { StartString, EndString, StartEscape, NonAscii, StartWord, EndWord, Open, Close, EndLine } = Action;

/**
 * Validates any number of JSON documents, one after another, and reports where their tokens are. It can stop at any
 * byte and keeps none: whoever wants the text of a token holds on to it, from `tokenStart`.
 */
export class JsonScanner {
  /** The offset of the latest `NaN` or `Infinity`. */
  lastNonFinite = -1;

  readonly #listener: JsonListener;
  readonly #dialect: Dialect;
  #state = Document;
  /** Where the end of a value leads at this depth, and at each one further out. */
  #afterValue = Document;
  readonly #outer: State[] = [];
  /** The offset of the chunk in hand. */
  #offset = 0;

  #tokenStart = 0;
  #isKey = false;
  #isVerbatim = true;
  #hasStrays = false;

  #line = 1;
  /** Where the line would start if each UTF-16 unit before the current token were one byte. */
  #lineStart = 0;
  /** How many more bytes than UTF-16 units the current string has. */
  #surplus = 0;
  #lastCr = -2;

  constructor(listener: JsonListener, dialect: Dialect = {}) {
    this.#dialect = dialect;
    this.#listener = listener;
  }

  /** Where the token starts that the input so far ends in; `undefined` between tokens. */
  get tokenStart(): number | undefined {
    return this.#state >= InString ? this.#tokenStart : undefined;
  }

  /** Whether that token is a key. */
  get isInKey(): boolean {
    return this.#state >= InString && this.#isKey;
  }

  /** Line and column of the token that is being reported, or of the unfinished one. */
  placeOf(start: number): Place {
    return { lineNumber: this.#line, column: start - this.#lineStart + 1 };
  }

  /** A cut inside a character is valid too, but counts as strays in later columns. `editText` never makes one. */
  write(chunk: Buffer): void {
    const listener = this.#listener;
    const offset = this.#offset;
    const end = chunk.length;
    const words = new DataView(chunk.buffer, chunk.byteOffset, end);
    let state = this.#state;

    for (let at = 0; at < end; at++) {
      if (state === InString) {
        at = skipOrdinary(words, at, end);
        if (at === end) break;
      }
      const step: Action = steps[(state << 8) | chunk[at]];
      if (step < StartString) {
        state = step as number;
        continue;
      }
      switch (step) {
        case StartString:
          this.#startToken(offset + at, state === Key || state === FirstKey);
          state = InString;
          break;
        case EndString:
          if (this.#isKey) listener.key(this.#tokenStart, offset + at + 1, this.#isVerbatim);
          else listener.scalar(this.#tokenStart, offset + at + 1, this.#isVerbatim);
          state = this.#isKey ? Colon : this.#afterValue;
          this.#lineStart += this.#surplus;
          this.#surplus = 0;
          break;
        case StartWord:
          this.#startToken(offset + at, false);
          state = WORD_STARTS[chunk[at]];
          break;
        case EndWord:
          listener.scalar(this.#tokenStart, offset + at--, true);
          state = this.#afterValue;
          break;
        case Open:
          state = this.#open(offset + at, chunk[at] === OPEN_BRACKET);
          break;
        case Close:
          state = this.#afterValue = this.#outer.pop()!;
          listener.close(offset + at + 1);
          break;
        case EndLine:
          this.#endLine(offset + at, chunk[at]);
          break;
        case StartEscape:
          this.#isVerbatim = false;
          state = Escape;
          break;
        case NonAscii:
          at += this.#measureCharacter(chunk, at) - 1;
          break;
        case Action.NonFinite:
          state = this.#startNonFinite(state, chunk, at);
          break;
        default:
          if (chunk[at] === RS && state === Document && this.#dialect.isSequence) break;
          throw this.#unexpectedCharacter(state, chunk, at);
      }
    }
    this.#state = state;
    this.#offset = offset + end;
  }

  /** Reports a last number, and refuses input that stops inside a document. */
  end(): void {
    const offset = this.#offset;
    const endsWord = (steps[(this.#state << 8) | SPACE[0]] as Action) === EndWord;
    // Inside a document the word may be cut short, so nobody should act on it.
    if (endsWord && this.#afterValue === Document) this.write(SPACE);
    if (this.#state === Document) return;
    throw this.#unexpected(endsWord ? this.#afterValue : this.#state, offset, 'the end of the input');
  }

  #startToken(start: number, isKey: boolean): void {
    this.#tokenStart = start;
    this.#isKey = isKey;
    this.#isVerbatim = true;
  }

  #startNonFinite(state: State, chunk: Buffer, at: number): State {
    if (this.#dialect.isStrict) throw this.#unexpectedCharacter(state, chunk, at);
    this.lastNonFinite = this.#offset + at;
    if (state !== State.Minus) this.#startToken(this.lastNonFinite, false);
    return WORD_STARTS[chunk[at]];
  }

  #open(start: number, isArray: boolean): State {
    if (this.#outer.length === MAX_DEPTH) {
      throw new SluiceError('LIMIT', 'JSON nests deeper than the limit of 10,000 levels', this.placeOf(start));
    }
    this.#outer.push(this.#afterValue);
    this.#afterValue = isArray ? AfterElement : AfterMember;
    this.#listener.open(start, isArray);
    return isArray ? FirstElement : FirstKey;
  }

  #endLine(offset: number, byte: number): void {
    if (byte !== LF || this.#lastCr !== offset - 1) this.#line++;
    if (byte === CR) this.#lastCr = offset;
    this.#lineStart = offset + 1;
  }

  /** Returns its length in bytes. */
  #measureCharacter(chunk: Buffer, at: number): number {
    const length = sequenceLength(chunk, at);
    if (length > 0) {
      this.#surplus += length === 4 ? 2 : length - 1;
      return length;
    }
    this.#isVerbatim = false;
    this.#hasStrays = true;
    return 1;
  }

  #unexpectedCharacter(state: State, chunk: Buffer, at: number): SluiceError {
    const length = sequenceLength(chunk, at);
    // UTF-16 without a BOM is full of NULs.
    this.#hasStrays ||= length === 0 || chunk[at] === 0;
    return this.#unexpected(state, this.#offset + at, shown(decode(chunk.subarray(at, at + (length || 1)))));
  }

  #unexpected(state: State, offset: number, found: string): SluiceError {
    const reason = `not valid JSON: expected ${expectedIn(state)}, but found ${found}`;
    // In Shift-JIS, GBK and Big5, the second byte of a character can be that of a backslash.
    const advice = this.#hasStrays ? '; if the text is not UTF-8, set encoding' : '';
    return new SluiceError('SYNTAX', reason + advice, this.placeOf(offset - this.#surplus));
  }
}

/**
 * Moves through a string four bytes at a time, to a quote, a backslash, a control or non-ASCII byte, or the last few.
 * A subtraction sets the top bit of a byte that was too small, and its borrow disturbs only later bytes.
 */
function skipOrdinary(words: DataView, start: number, end: number): number {
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = words.getInt32(at, true);
    const special = (word - 0x20202020) | ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
    const marks = (special | word) & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return at;
}

/** A no-break space, or the BOM of a file that was joined on, would not show between quotes. */
function shown(character: string): string {
  if (character === ' ' || !/[\p{Zs}\p{Cf}]/u.test(character)) return quote(character);
  return `the invisible U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** The text of a string token. */
export function jsonString(bytes: Buffer, start: number, end: number): string {
  return JSON.parse(decode(bytes.subarray(start, end))) as string;
}
