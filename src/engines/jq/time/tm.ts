import { daysFrom, SECONDS_PER_DAY, WallClock } from '../../dates/calendar.js';
import { offsetAt } from './local-zone.js';

/** C's `struct tm`, with the year in full. The first eight are jq's "broken down time", in its order. */
export interface Tm {
  year: number;
  /** From 0. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** From 0 for Sunday. */
  weekday: number;
  /** From 0. */
  yearDay: number;
  /** Seconds ahead of UTC, for a time in the host's zone. */
  offset?: number;
}

/** A field may be out of its range, and then carries over into the next. */
export type Fields = Pick<Tm, 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second'>;

/** The calendar repeats after 400 years, which keeps any year within what its integers can hold. */
const CYCLE = { years: 400, days: 146_097, seconds: 146_097 * SECONDS_PER_DAY };

export const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;

/** Days since 1970. */
export function daysOf(year: number, month: number, day: number): number {
  const years = year + Math.floor(month / 12);
  const cycles = Math.floor(years / CYCLE.years);
  return cycles * CYCLE.days + daysFrom(years - cycles * CYCLE.years, modulo(month, 12) + 1, 1) + day - 1;
}

/** Seconds since 1970 of a time in UTC. This is jq's `mktime`. */
export function timegm({ year, month, day, hour, minute, second }: Fields): number {
  return daysOf(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
}

const clock = new WallClock();

/** Takes whole seconds. `undefined` if the year does not fit in C's `int`. */
export function gmtime(seconds: number): Tm | undefined {
  const inCycle = modulo(seconds, CYCLE.seconds);
  const { month, day, hour, minute, second, weekday, dayOfYear } = clock.set(inCycle, 0);
  const year = clock.year + Math.round((seconds - inCycle) / CYCLE.seconds) * CYCLE.years;
  if (!(Math.abs(year) < 2 ** 31 - 1900)) return undefined;
  return { year, month: month - 1, day, hour, minute, second, weekday: weekday % 7, yearDay: dayOfYear - 1 };
}

/** As `gmtime`, in the host's zone. */
export function localtime(seconds: number): Tm | undefined {
  const offset = offsetAt(seconds);
  const tm = gmtime(seconds + offset);
  return tm && { ...tm, offset };
}

/** Seconds since 1970 of a time in the host's zone. A time that the clocks skip moves forward. */
export function mktime(fields: Fields): number {
  const local = timegm(fields);
  // Of a time that comes twice, glibc finds the one that this first guess leads to.
  const first = offsetAt(local - offsetAt(local));
  return local - Math.min(first, offsetAt(local - first));
}
