import { daysFrom, SECONDS_PER_DAY } from '../calendar.js';
import { MINUS, PLUS, POINT, POWERS_OF_TEN, readDigits, skipDigits, ZERO } from '../digits.js';
import type { DateReader } from '../moment.js';

/** A unit, as the number of its digits that are fractions of a second. */
export type Scale = 0 | 3 | 6 | 9;

const EARLIEST = daysFrom(0, 1, 1) * SECONDS_PER_DAY;
const LATEST = daysFrom(10_000, 1, 1) * SECONDS_PER_DAY - 1;
const MOST_SECOND_DIGITS = String(LATEST).length;
const LOWER_E = 0x65;

/** Nine or ten digits of seconds span 1973 to 2286, and no number is in that span in two units. */
const SCALE_BY_LENGTH: Partial<Record<number, Scale>> = { 9: 0, 10: 0, 12: 3, 13: 3, 15: 6, 16: 6, 18: 9, 19: 9 };

/**
 * Reads a decimal count since 1970 digit by digit, since a double cannot hold nanoseconds.
 * Without a `unit`, the number's size has to tell it.
 */
export function epochReader(unit?: Scale): DateReader {
  return (bytes, start, end, moment) => {
    const isNegative = bytes[start] === MINUS;
    let first = isNegative ? start + 1 : start;
    const point = skipDigits(bytes, first, end);
    const last = point < end && bytes[point] === POINT ? skipDigits(bytes, point + 1, end) : point;
    const exponent = last < end ? readExponent(bytes, last, end) : 0;
    if (point === first || last === point + 1 || exponent === undefined) return false;

    while (first < last && (bytes[first] === ZERO || first === point)) first++;
    const isZero = first === last;
    const wholeDigits = isZero ? 0 : (first < point ? point - first : point + 1 - first) + exponent;
    const scale = unit ?? (isZero ? 0 : isNegative ? undefined : SCALE_BY_LENGTH[wholeDigits]);
    if (scale === undefined || wholeDigits - scale > MOST_SECOND_DIGITS) return false;

    // `place` counts down the digits that remain before the second's fraction starts.
    let seconds = 0;
    let nanoseconds = 0;
    let place = wholeDigits - scale;
    for (let at = first; at < last && place > -9; at++) {
      if (at === point) continue;
      if (place-- > 0) seconds = seconds * 10 + (bytes[at] & 0x0f);
      else nanoseconds += (bytes[at] & 0x0f) * POWERS_OF_TEN[9 + place];
    }
    for (; place > 0; place--) seconds *= 10;

    const borrows = isNegative && nanoseconds > 0;
    const fractionDigits = Math.max(last - point - 1, 0);
    moment.seconds = isNegative ? (borrows ? -1 : 0) - seconds : seconds;
    moment.nanoseconds = borrows ? 1e9 - nanoseconds : nanoseconds;
    moment.precision = Math.min(scale + Math.max(fractionDigits - exponent, 0), 9);
    moment.isDay = false;
    moment.hasOffset = true;
    return moment.seconds >= EARLIEST && moment.seconds <= LATEST;
  };
}

/** `/Date(1709669229000)/`. An offset after the number only tells where it was written: the count is from UTC. */
export function dotNetReader(): DateReader {
  const read = epochReader(3);
  return (bytes, start, end, moment) => {
    const match = /^(\\?\/Date\()(-?\d+)(?:[+-]\d{4})?\)\\?\/$/.exec(bytes.toString('latin1', start, end));
    return match !== null && read(bytes, start + match[1].length, start + match[1].length + match[2].length, moment);
  };
}

function readExponent(bytes: Buffer, start: number, end: number): number | undefined {
  const sign = bytes[start + 1];
  const first = sign === PLUS || sign === MINUS ? start + 2 : start + 1;
  if ((bytes[start] | 0x20) !== LOWER_E || first >= end || skipDigits(bytes, first, end) < end) return undefined;
  return readDigits(bytes, first, end) * (sign === MINUS ? -1 : 1);
}
