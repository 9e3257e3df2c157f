import { offsetNamed } from '../abbreviations.js';
import { daysFrom, daysFromWeek, daysInMonth, daysInYear, SECONDS_PER_DAY, weeksInYear } from '../calendar.js';
import { COLON, isDigit, MINUS, PLUS, POINT, POWERS_OF_TEN, readDigits, skipDigits, SPACE } from '../digits.js';
import type { DateReader, Moment } from '../moment.js';
import { instantOf, type Zone } from '../zone.js';

const [COMMA, T, W, Z, LOWER_T, LOWER_Z] = Buffer.from(',TWZtz');

/** As Java writes it, or as Go does. */
const ZONE_NAME = /^(?:\[[\w/:+-]+\]| [A-Z]{3,5}| [+-]\d{2,4})$/;

/** Reads ISO 8601. A time that states no offset is in `zone`. */
export function isoReader(zone: Zone): DateReader {
  const parser = new IsoParser(zone);
  return (bytes, start, end, moment) => parser.read(bytes, start, end, moment);
}

/** Each part that is missing or out of range reads as NaN, which spreads to the result. */
class IsoParser {
  readonly #zone: Zone;
  #bytes: Buffer = Buffer.alloc(0);
  #at = 0;
  #end = 0;

  constructor(zone: Zone) {
    this.#zone = zone;
  }

  read(bytes: Buffer, start: number, end: number, moment: Moment): boolean {
    this.#bytes = bytes;
    this.#at = start;
    this.#end = end;
    let seconds = this.#date() * SECONDS_PER_DAY;
    moment.nanoseconds = moment.precision = 0;
    moment.isDay = this.#at === end;
    if (!moment.isDay) {
      if (!(this.#skip(T) || this.#skip(SPACE) || this.#skip(LOWER_T))) return false;
      seconds += this.#time(moment);
      if (Number.isNaN(seconds)) return false;
      moment.hasOffset = this.#at < end;
      seconds = moment.hasOffset ? seconds - this.#offset(seconds) : instantOf(seconds, this.#zone);
    }
    moment.seconds = seconds;
    return this.#at === end && !Number.isNaN(seconds);
  }

  /** `2020-03-04`, `2020-W10-3` or `2020-064`, with all their hyphens or none. */
  #date(): number {
    const year = this.#number(4, 0, 9999);
    const isExtended = this.#skip(MINUS);
    if (Number.isNaN(year)) return NaN;
    if (this.#skip(W)) {
      const week = this.#number(2, 1, weeksInYear(year));
      return this.#skip(MINUS) === isExtended ? daysFromWeek(year, week, this.#number(1, 1, 7)) : NaN;
    }
    if (skipDigits(this.#bytes, this.#at, this.#end) === this.#at + 3) {
      return daysFrom(year, 1, 0) + this.#number(3, 1, daysInYear(year));
    }
    const month = this.#number(2, 1, 12);
    if (Number.isNaN(month) || this.#skip(MINUS) !== isExtended) return NaN;
    return daysFrom(year, month, 0) + this.#number(2, 1, daysInMonth(year, month));
  }

  /** Seconds since midnight. The fraction goes into `moment`. */
  #time(moment: Moment): number {
    let seconds = this.#number(2, 0, 24) * 3600;
    const isExtended = this.#peek() === COLON;
    if (this.#continues(isExtended)) seconds += this.#number(2, 0, 59) * 60;
    if (this.#continues(isExtended)) {
      seconds += this.#number(2, 0, 59);
      if ((this.#skip(POINT) || this.#skip(COMMA)) && !this.#fraction(moment)) return NaN;
    }
    return seconds + moment.nanoseconds / 1e9 > SECONDS_PER_DAY ? NaN : seconds;
  }

  #fraction(moment: Moment): boolean {
    const start = this.#at;
    this.#at = skipDigits(this.#bytes, start, this.#end);
    const digits = Math.min(this.#at - start, 9);
    moment.precision = digits;
    moment.nanoseconds = readDigits(this.#bytes, start, start + digits) * POWERS_OF_TEN[9 - digits];
    return digits > 0;
  }

  /** Takes what programs add to the standard, too: a space first, `UTC` for `Z`, and a zone's name after the offset. */
  #offset(localSeconds: number): number {
    this.#skip(SPACE);
    let offset = 0;
    const sign = this.#skip(PLUS) ? 1 : this.#skip(MINUS) ? -1 : 0;
    if (sign !== 0) {
      offset = this.#number(2, 0, 23) * 3600;
      if (this.#continues(this.#peek() === COLON)) offset += this.#number(2, 0, 59) * 60;
    } else if (!this.#skip(Z) && !this.#skip(LOWER_Z)) {
      const name = this.#bytes.toString('latin1', this.#at, this.#end).replace(/^\((.*)\)$/, '$1');
      this.#at = this.#end;
      return name === 'UTC' || name === 'GMT' ? 0 : offsetNamed(name, localSeconds, this.#zone);
    }
    if (this.#at < this.#end) this.#skipRest(ZONE_NAME);
    return sign * offset;
  }

  /** Moves to the next pair of digits, if one should follow. */
  #continues(isExtended: boolean): boolean {
    return isExtended ? this.#skip(COLON) : isDigit(this.#peek());
  }

  #number(digits: number, least: number, most: number): number {
    const start = this.#at;
    this.#at = skipDigits(this.#bytes, start, Math.min(start + digits, this.#end));
    const value = readDigits(this.#bytes, start, this.#at);
    return this.#at - start === digits && value >= least && value <= most ? value : NaN;
  }

  #peek(): number {
    return this.#at < this.#end ? this.#bytes[this.#at] : 0;
  }

  #skip(byte: number): boolean {
    if (this.#peek() !== byte) return false;
    this.#at++;
    return true;
  }

  #skipRest(pattern: RegExp): boolean {
    if (!pattern.test(this.#bytes.toString('latin1', this.#at, this.#end))) return false;
    this.#at = this.#end;
    return true;
  }
}
