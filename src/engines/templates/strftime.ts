import type { DateTime } from 'luxon';

const hour12 = (date: DateTime): number => date.hour % 12 || 12;
const ordinal = (day: number): string => (day >= 11 && day <= 13 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th'));
const week = (date: DateTime, daysIntoWeek: number): number => Math.floor((date.ordinal + 6 - daysIntoWeek) / 7);
const fraction = (date: DateTime, digits: number): string => date.toFormat('SSS').padEnd(digits, '0').slice(0, digits);

/** What each letter writes, and the width and character that it is padded to. */
const FIELDS: Record<string, [write: (date: DateTime) => string | number, width?: number, padding?: string]> = {
  a: [(date) => date.toFormat('ccc')],
  A: [(date) => date.toFormat('cccc')],
  b: [(date) => date.toFormat('LLL')],
  B: [(date) => date.toFormat('LLLL')],
  c: [(date) => strftime(date, '%x, %X')],
  C: [(date) => Math.floor(date.year / 100), 2],
  d: [(date) => date.day, 2],
  D: [(date) => strftime(date, '%m/%d/%y')],
  e: [(date) => date.day, 2, ' '],
  F: [(date) => strftime(date, '%Y-%m-%d')],
  G: [(date) => date.weekYear],
  h: [(date) => date.toFormat('LLL')],
  H: [(date) => date.hour, 2],
  I: [hour12, 2],
  j: [(date) => date.ordinal, 3],
  k: [(date) => date.hour, 2, ' '],
  l: [hour12, 2, ' '],
  L: [(date) => date.millisecond, 3],
  m: [(date) => date.month, 2],
  M: [(date) => date.minute, 2],
  n: [() => '\n'],
  p: [(date) => (date.hour < 12 ? 'AM' : 'PM')],
  P: [(date) => (date.hour < 12 ? 'am' : 'pm')],
  q: [(date) => ordinal(date.day)],
  R: [(date) => strftime(date, '%H:%M')],
  s: [(date) => date.toUnixInteger()],
  S: [(date) => date.second, 2],
  t: [() => '\t'],
  T: [(date) => strftime(date, '%H:%M:%S')],
  u: [(date) => date.weekday],
  U: [(date) => week(date, date.weekday % 7), 2],
  V: [(date) => date.weekNumber, 2],
  w: [(date) => date.weekday % 7],
  W: [(date) => week(date, date.weekday - 1), 2],
  x: [(date) => strftime(date, '%-m/%-d/%Y')],
  X: [(date) => strftime(date, '%-I:%M:%S %p')],
  y: [(date) => date.year % 100, 2],
  Y: [(date) => date.year],
  z: [(date) => date.toFormat('ZZZ')],
  ':z': [(date) => date.toFormat('ZZ')],
  Z: [(date) => date.toFormat('ZZZZ')],
  '%': [() => '%'],
};

/** Liquid's dialect: unlike that of `dates`, it has flags and widths, and leaves an unknown conversion as it is. */
export function strftime(date: DateTime, format: string): string {
  return format.replace(/%([-_0^]*)(\d{0,3})(:?.)/g, (directive, flags: string, digits: string, letter: string) => {
    if (letter === 'N') return fraction(date, Number(digits || 9));
    if (!(letter in FIELDS)) return directive;
    const [write, width = 0, usual] = FIELDS[letter];
    const value = write(date);
    const text = flags.includes('^') ? String(value).toUpperCase() : String(value);
    const padding = flags.includes('_') ? ' ' : flags.includes('0') ? '0' : usual;
    if (flags.includes('-')) return text;
    return text.padStart(Number(digits || width), padding ?? (typeof value === 'number' ? '0' : ' '));
  });
}
