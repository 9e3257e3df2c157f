import { SECONDS_PER_DAY } from './calendar.js';
import { COLON, isDigit, POWERS_OF_TEN, readDigits } from './digits.js';
import type { Moment } from './moment.js';
import { ZONE_ID } from './read/log-forms.js';
import { POSSIBLE_MERIDIEM, POSSIBLE_OFFSET } from './read/text-patterns.js';
import type { Zone } from './zone.js';

const { raw } = String;

const [BRACKET, FIVE] = Buffer.from('[5');

/** A timestamp that ends further into its line is not remembered. */
const MOST_BYTES = 128;

/** Captures what precedes the minutes, and the fraction. It refuses `24:00:00`, and names such as `Europe/Paris`. */
const FULL_CLOCK = /^((?:[^:]*\d{4}:)?[^:]*?(?<!\d)(?!24)\d\d?:)\d\d:\d\d(?:[.,](\d{1,9})|(?![.,]))(?!\d)[^/]*$/;

/** What can neither belong to the time before it nor raise a doubt. */
const PLAIN_END = new RegExp(
  raw`[\]"|\x1b]|: |(?!${POSSIBLE_OFFSET}|${POSSIBLE_MERIDIEM})[ \t]{1,4}(?:\[?(?![AaPp][Mm.]|Z\b|UT|GMT|[A-Z]{2,4}T \d|${ZONE_ID})[A-Za-z]|[*#|<"]|- |\[?(?!(?:19|2\d)\d\d\b)\d)`,
  'y',
);

/**
 * The timestamp that a log had last. Most lines differ from it only from the minutes on, and to compare bytes is
 * several times as fast as to search and read them. Whatever is in doubt is left to the search.
 */
export class LastStamp {
  /** 0 while there is none. */
  length = 0;
  /** Its line, up to its end. */
  readonly #line = Buffer.alloc(MOST_BYTES);
  #column = 0;
  /** Within the timestamp: where the minutes start, and where the seconds or their fraction end. */
  #minutesAt = 0;
  #clockEnd = 0;
  /** The start of its hour, in seconds since 1970. */
  #hour = 0;

  /** `moment` is the one that the log's timestamps are read into, and `zone` is that of those without an offset. */
  constructor(
    private readonly moment: Moment,
    private readonly zone: Zone,
  ) {}

  /** Hears of a timestamp that was just read. */
  remember(bytes: Buffer, lineStart: number, { 0: stamp, index }: RegExpExecArray): void {
    const { zone } = this;
    const { seconds } = this.moment;
    const clock = index + stamp.length <= MOST_BYTES && FULL_CLOCK.exec(stamp);
    if (!clock || zone.offsetAt(seconds - SECONDS_PER_DAY) !== zone.offsetAt(seconds + SECONDS_PER_DAY)) return;
    const [, upToMinutes, fraction = ''] = clock;
    bytes.copy(this.#line, 0, lineStart, lineStart + index + stamp.length);
    this.length = stamp.length;
    this.#column = index;
    this.#minutesAt = upToMinutes.length;
    this.#clockEnd = upToMinutes.length + (fraction ? 6 + fraction.length : 5);
    this.#hour = seconds - secondsAt(this.#line, index + upToMinutes.length);
  }

  forget(): void {
    this.length = 0;
  }

  /** Reads a line's first timestamp if it is in the same hour. Returns its start, or -1. `text` is `bytes` as Latin-1. */
  read(bytes: Buffer, text: string, lineStart: number, lineEnd: number): number {
    const start = this.length > 0 ? this.#startIn(bytes, lineStart, lineEnd) : -1;
    if (start < 0 || start + this.length >= lineEnd || !this.#isAlike(bytes, start)) return -1;
    PLAIN_END.lastIndex = start + this.length;
    if (!PLAIN_END.test(text)) return -1;
    const { moment } = this;
    const minutesAt = start + this.#minutesAt;
    moment.seconds = this.#hour + secondsAt(bytes, minutesAt);
    moment.nanoseconds = readDigits(bytes, minutesAt + 6, start + this.#clockEnd) * POWERS_OF_TEN[9 - moment.precision];
    return start;
  }

  /** After the same text as before, or else, like the last one, at the line's start or after a bracket. */
  #startIn(bytes: Buffer, lineStart: number, lineEnd: number): number {
    const line = this.#line;
    const column = this.#column;
    if (column > 0 && line[column - 1] !== BRACKET) {
      for (let at = 0; at < column; at++) if (bytes[lineStart + at] !== line[at]) return -1;
      return lineStart + column;
    }
    const start = firstMinutes(bytes, lineStart, Math.min(lineEnd, lineStart + MOST_BYTES)) - this.#minutesAt;
    return start === lineStart || (start > lineStart && bytes[start - 1] === BRACKET) ? start : -1;
  }

  #isAlike(bytes: Buffer, start: number): boolean {
    const line = this.#line;
    const column = this.#column;
    const minutesAt = this.#minutesAt;
    for (let at = 0; at < this.length; at++) {
      const byte = bytes[start + at];
      const old = line[column + at];
      if (byte !== old && (at < minutesAt || at >= this.#clockEnd || !isDigit(byte) || !isDigit(old))) return false;
    }
    return bytes[start + minutesAt] <= FIVE && bytes[start + minutesAt + 3] <= FIVE;
  }
}

/** Of `mm:ss`. */
const secondsAt = (bytes: Buffer, at: number): number =>
  readDigits(bytes, at, at + 2) * 60 + readDigits(bytes, at + 3, at + 5);

/** Where digits first follow a digit and a colon, other than the hour after Apache's year. -1 if six digits come first. */
function firstMinutes(bytes: Buffer, start: number, end: number): number {
  for (let at = start, digits = 0; at < end && digits < 6; at++) {
    const byte = bytes[at];
    if (byte === COLON && digits > 0 && digits < 4 && isDigit(bytes[at + 1])) return at + 1;
    digits = isDigit(byte) ? digits + 1 : 0;
  }
  return -1;
}
