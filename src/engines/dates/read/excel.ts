import { daysFrom, SECONDS_PER_DAY } from '../calendar.js';
import type { DateReader } from '../moment.js';
import { instantOf, type Zone } from '../zone.js';

/** Excel counts a February 29 in 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const DAY_ZERO = daysFrom(1899, 12, 30);
const LAST_SERIAL = daysFrom(9999, 12, 31) - DAY_ZERO;

/** Reads a spreadsheet's count of days, in the 1900 system. A whole number is a calendar day. */
export function excelReader(zone: Zone): DateReader {
  return (bytes, start, end, moment) => {
    const [, whole, fraction = ''] = /^(\d+)(?:[.,](\d+))?$/.exec(bytes.toString('latin1', start, end)) ?? [];
    const serial = Number(whole);
    if (!(serial >= 1 && serial <= LAST_SERIAL) || serial === FALSE_LEAP_DAY) return false;
    const midnight = (DAY_ZERO + serial + (serial < FALSE_LEAP_DAY ? 1 : 0)) * SECONDS_PER_DAY;
    const milliseconds = millisecondsOf(fraction);
    moment.isDay = fraction === '';
    moment.hasOffset = false;
    moment.seconds = moment.isDay ? midnight : instantOf(midnight + Math.floor(milliseconds / 1000), zone);
    moment.nanoseconds = (milliseconds % 1000) * 1e6;
    moment.precision = moment.nanoseconds > 0 ? 3 : 0;
    return true;
  };
}

/** `.04167` is 01:00:00 and not 288 ms later: a whole second wins if it would be written with the same digits. */
function millisecondsOf(fraction: string): number {
  const seconds = Number(`0.${fraction}`) * SECONDS_PER_DAY;
  const blur = SECONDS_PER_DAY / 2 / 10 ** fraction.length;
  return Math.abs(seconds - Math.round(seconds)) <= blur ? Math.round(seconds) * 1000 : Math.round(seconds * 1000);
}
