import type { DateTime } from 'luxon';
import { SluiceError } from '../convert/error.js';
import { lazy } from '../convert/lazy.js';
import { quote } from '../convert/wording.js';

// liquidjs reads and writes dates through the host's zone and locale, even when it is given others.

const luxon = lazy<typeof import('luxon')>('luxon');

const DEFAULT_FORMAT = '%A, %B %-e, %Y at %-l:%M %P %z';
const IN_UTC = { zone: 'utc', locale: 'en-US' };
const NAMES_ITS_ZONE = /\b(?:GMT|UTC?|[ECMP][SD]T)\b|\dZ$|:\d\d(?:\.\d+)? ?[+-]\d\d/i;

const hour12 = (date: DateTime): number => date.hour % 12 || 12;
const ordinal = (day: number): string => (day >= 11 && day <= 13 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th'));
const week = (date: DateTime, daysIntoWeek: number): number => Math.floor((date.ordinal + 6 - daysIntoWeek) / 7);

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

function strftime(date: DateTime, format: string): string {
  return format.replace(/%([-_0^]*)(\d{0,3})(:?.)/g, (directive, flags: string, digits: string, letter: string) => {
    if (letter === 'N')
      return date
        .toFormat('SSS')
        .padEnd(Number(digits || 9), '0')
        .slice(0, Number(digits || 9));
    if (!(letter in FIELDS)) return directive;
    const [write, width = 0, usual] = FIELDS[letter];
    const value = write(date);
    const text = flags.includes('^') ? String(value).toUpperCase() : String(value);
    const padding = flags.includes('_') ? ' ' : flags.includes('0') ? '0' : usual;
    if (flags.includes('-')) return text;
    return text.padStart(Number(digits || width), padding ?? (typeof value === 'number' ? '0' : ' '));
  });
}

function readDate(value: unknown): DateTime | undefined {
  const { DateTime } = luxon();
  if (value === 'now' || value === 'today') return DateTime.fromMillis(Date.now(), IN_UTC);
  if (value instanceof Date) return DateTime.fromMillis(value.getTime(), IN_UTC);
  if (typeof value === 'number') return DateTime.fromSeconds(value, IN_UTC);
  if (typeof value !== 'string' || !/\d{4}|\d\/\d/.test(value)) return undefined;
  if (/^\d+$/.test(value)) return DateTime.fromSeconds(Number(value), IN_UTC);
  if (/^\d{4}-\d\d(-\d\d(T|$)|$)/.test(value)) return DateTime.fromISO(value, IN_UTC);
  return DateTime.fromMillis(Date.parse(NAMES_ITS_ZONE.test(value) ? value : `${value} UTC`), IN_UTC);
}

/** As everywhere in Liquid, what is no date comes back as it is. A zone is a name, or minutes behind UTC. */
function date(value: unknown, format?: string | null, zone?: string | number | null): unknown {
  const instant = readDate(value);
  if (!instant?.isValid) return value;
  const { FixedOffsetZone, IANAZone } = luxon();
  const local = instant.setZone(
    typeof zone === 'string' ? IANAZone.create(zone) : FixedOffsetZone.instance(-(zone ?? 0)),
  );
  if (!local.isValid) throw new SluiceError('VALUE', `${quote(String(zone))} is not a time zone`);
  return strftime(local, String(format ?? DEFAULT_FORMAT));
}

const inWords = (month: string) => (value: unknown, type?: string, style?: string) =>
  date(value, type !== 'ordinal' ? `%d ${month} %Y` : style === 'US' ? `${month} %-d%q, %Y` : `%-d%q ${month} %Y`);

export const dateFilters = {
  date,
  date_to_xmlschema: (value: unknown) => date(value, '%FT%T%:z'),
  date_to_rfc822: (value: unknown) => date(value, '%a, %d %b %Y %T %z'),
  date_to_string: inWords('%b'),
  date_to_long_string: inWords('%B'),
};
