import { CHUNK_SIZE } from '../../core/converter.js';
import { locate, SluiceError } from '../../core/error.js';
import { interruptible } from '../../core/interruptible.js';
import { overMaxBuffer } from '../../core/limits.js';
import { ErrorInText, type Place, Position } from '../../core/text/position.js';
import { splitsPair } from '../../core/text/utf8.js';
import { countLineEnds } from './byte-search.js';
import { endOfStretch, regexFor } from './narrow.js';
import { UNKNOWN } from './partial.js';
import type { Pattern } from './pattern.js';

/** Hears about all of the text, in order, each piece once it is final. */
export interface Listener {
  between(text: string): void;
  /** `offset` counts from the start of the text. `match.input` is the whole text only if that was asked for. */
  match(match: RegExpExecArray, offset: number): void;
  /**
   * Offers a stretch in which a plain global search finds just the right matches, so that one native call can do
   * it all. A listener that returns false gets the matches one by one.
   */
  stretch(text: string): boolean;
}

export interface ScanOptions {
  maxBuffer: number;
  /** Search only at the end, when `match.input` can be the whole text. */
  whole?: boolean;
  /** The text's length, if known. A short one is searched once, at its end, in place of piece by piece. */
  size?: number;
  /** The text's characters stand for bytes, so a column would be wrong. */
  asBytes?: boolean;
  /** Whether skipped lines are counted. If not, an error after them has no place. */
  countsLines?: boolean;
  /** False if the text is part of another, whose reader says where an error is. */
  hasPlaces?: boolean;
}

/** Held text up to this length is searched again at every write. */
const CHEAP_TO_RESCAN = 4096;

/**
 * To join held text to a long piece would copy the piece. So this much of it is scanned first: what is held after
 * that mostly lies within the piece, and a slice does for a copy.
 */
const SEAM = 512;

/** Finds in a text that arrives in pieces exactly the matches that the pattern finds in the whole. */
export class Scanner {
  /** Text that lookbehinds may need, and then, from `#next` on, text that is not final. */
  #text = '';
  /** Where the next attempt starts. */
  #next = 0;
  /** The listener has heard of all before this. */
  #told = 0;
  /** How much has left the start of `#text`. */
  #offset = 0;
  #isOver = false;
  #isCounted = true;
  #lastScan = { held: 0, restUntil: 0 };
  readonly #position = new Position();

  constructor(
    private readonly pattern: Pattern,
    private readonly listener: Listener,
    private readonly options: ScanOptions,
  ) {}

  /** While the listener hears of a match: where that starts. */
  get place(): Place {
    return this.#position.place;
  }

  write(text: string): void {
    if (this.#text === '' || text.length <= SEAM * 2) return this.#add(text);
    const seam = splitsPair(text, SEAM) ? SEAM + 1 : SEAM;
    this.#add(text.slice(0, seam));
    const held = this.#text.length;
    this.#add(text.slice(seam), held <= seam ? text.slice(seam - held) : undefined);
  }

  /** Passes over whole lines that hold no match, at the start or after a write that ended in LF. The listener does not hear of them. */
  skip(lines: Buffer): void {
    if (this.options.countsLines) this.#position.advanceLines(countLineEnds(lines));
    else this.#isCounted = false;
  }

  flush(): void {
    this.#guarded(() => {
      const isUntouched = this.#offset + this.#next === 0;
      if (isUntouched && this.pattern.isPlainSearch && this.listener.stretch(this.#text)) return;
      this.#takeMatches(this.pattern.regex, this.#text, Infinity);
      this.#tellUpTo(this.#text.length);
    });
  }

  #add(text: string, withHeld = this.#text + text): void {
    if (this.#isOver) return this.#guarded(() => this.#tellBetween(text));
    const { maxBuffer, whole, size = Infinity } = this.options;
    const { partial } = this.pattern;
    this.#text = withHeld;
    const isShort = this.#text.length <= Math.min(size, maxBuffer) && size <= CHUNK_SIZE;
    if (partial && !whole && !isShort && this.#isWorthScanning(text)) this.#guarded(() => this.#scan(partial));
    if (this.#text.length <= maxBuffer) return;
    const what = whole || !partial ? 'the file, which this search needs whole,' : 'the text held for a possible match';
    throw overMaxBuffer(what, maxBuffer, this.#errorPlace());
  }

  /** Searching a long tail again for every small piece would take quadratic time. */
  #isWorthScanning(added: string): boolean {
    const { held, restUntil } = this.#lastScan;
    if (held <= CHEAP_TO_RESCAN || this.#text.length >= Math.min(held * 2, this.options.maxBuffer)) return true;
    return Date.now() > restUntil || this.pattern.ahead.barriers.last(added, 0, added.length) >= 0;
  }

  #scan(partial: RegExp): void {
    const started = Date.now();
    this.#offerStretch(this.#text);
    // What follows copies the text, and little of it is left after a stretch.
    if (this.#told === this.#next) this.#discardBefore(this.#firstNeeded(this.#text));
    const text = this.#text;
    const doubtful = this.#firstDoubtful(text);
    if (this.#next < doubtful) this.#takeMatches(regexFor(this.pattern, text), text, doubtful);
    this.#takeFinalMatches(partial, text);
    if (this.#isOver) this.#next = text.length;
    this.#tellUpTo(this.#next);
    this.#discardBefore(this.#isOver ? text.length : this.#firstNeeded(text));
    // A slow source leaves time to spare, which keeps its output prompt however much is held.
    const now = Date.now();
    this.#lastScan = { held: this.#text.length, restUntil: now + (now - started) * 8 + 10 };
  }

  #offerStretch(text: string): void {
    const { edges } = this.pattern;
    const last = edges?.last(text, this.#next, text.length) ?? -1;
    if (last < 0 || last - this.#next > this.options.maxBuffer) return;
    const first = edges!.first(text, this.#next);
    if (first === last) return;
    this.#takeMatches(this.pattern.regex, text.slice(0, first + 1), first + 1);
    this.#tellUpTo(first + 1);
    while (this.#told < last) {
      const end = endOfStretch(this.pattern, text, this.#told, last);
      const stretch = text.slice(this.#told, end);
      if (!this.listener.stretch(stretch)) return;
      this.#position.advance(stretch);
      this.#next = this.#told = end;
    }
  }

  /** Attempts before this index cannot reach the end of the text, whatever it holds. */
  #firstDoubtful(text: string): number {
    const { reach, barriers } = this.pattern.ahead;
    const from = Math.max(this.#next, text.length - reach);
    const index = Math.max(from, barriers.last(text, from, text.length) + 1);
    return splitsPair(text, index) && index > this.#next ? index - 1 : index;
  }

  #takeFinalMatches(partial: RegExp, text: string): void {
    if (this.#next >= text.length) return;
    try {
      this.#takeMatches(partial, text + UNKNOWN, text.length);
    } catch (error) {
      // The real pattern may manage where its larger partial form cannot: hold the text for it.
      if (!(error instanceof EngineLimit)) throw error;
    }
  }

  /** Makes all attempts before `until`, but stops at one that runs into the unknown. */
  #takeMatches(regex: RegExp, text: string, until: number): void {
    const known = this.#text.length;
    while (!this.#isOver && this.#next < until && this.#next <= text.length) {
      const match = search(regex, text, this.#next);
      if (!match || match.index >= until) {
        if (regex.sticky) this.#isOver = true;
        else this.#next = until;
        return;
      }
      const { index, 0: found } = match;
      this.#next = index + found.length;
      if (this.#next > known) {
        this.#next = index;
        return;
      }
      if (found === '') {
        this.#next += this.pattern.unicode && splitsPair(text, index + 1) ? 2 : 1;
        // V8 finds some of these even with the u flag. Text put there would break the character in two.
        if (splitsPair(text, index)) continue;
      }
      this.#tell(match);
    }
  }

  #tell(match: RegExpExecArray): void {
    const { index, 0: found } = match;
    this.#tellUpTo(index);
    if (found.length > this.options.maxBuffer) throw overMaxBuffer('a match', this.options.maxBuffer);
    this.listener.match(match, this.#offset + index);
    this.#position.advance(found);
    this.#told += found.length;
    this.#isOver = this.pattern.firstOnly;
  }

  #tellUpTo(index: number): void {
    if (index <= this.#told) return;
    this.#tellBetween(this.#text.slice(this.#told, index));
    this.#told = index;
  }

  #tellBetween(text: string): void {
    this.listener.between(text);
    this.#position.advance(text);
  }

  /** The first index that a lookbehind, `^` or `\b` of a later attempt may read. */
  #firstNeeded(text: string): number {
    const { reach, barriers } = this.pattern.behind;
    const from = Math.max(0, this.#next - reach);
    const index = Math.max(from, barriers.last(text, from, this.#next));
    return splitsPair(text, index) ? index - 1 : index;
  }

  #discardBefore(index: number): void {
    this.#text = this.#text.slice(index);
    this.#offset += index;
    this.#next -= index;
    this.#told -= index;
  }

  #guarded(work: () => void): void {
    try {
      // Even a tame pattern is quadratic, which on a long text is as good as endless.
      if (!this.#isOver && (this.pattern.mayExplode || this.#text.length > CHUNK_SIZE * 2)) interruptible(work);
      else work();
    } catch (error) {
      if (this.options.hasPlaces === false) throw error;
      if (error instanceof ErrorInText) this.#position.advance(error.before);
      throw locate(error, this.#errorPlace());
    }
  }

  #errorPlace(): Partial<Place> {
    if (!this.#isCounted || this.options.hasPlaces === false) return {};
    return this.options.asBytes ? { lineNumber: this.place.lineNumber } : this.place;
  }
}

class EngineLimit extends SluiceError {}

export function search(regex: RegExp, text: string, from: number): RegExpExecArray | null {
  regex.lastIndex = from;
  try {
    return regex.exec(text);
  } catch (cause) {
    throw new EngineLimit('LIMIT', "the pattern needs more of the regex engine's stack than there is", { cause });
  }
}
