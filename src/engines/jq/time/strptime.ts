import { SECONDS_PER_DAY } from '../../dates/calendar.js';
import { COMPOSITES, MONTHS, WEEKDAYS } from './c-locale.js';
import { daysOf, gmtime, localtime, modulo, type Tm } from './tm.js';

/** What the text has said so far. */
interface Found extends Partial<Tm> {
  century?: number;
  hasShortYear?: boolean;
  hasTwelveHours?: boolean;
  isPm?: boolean;
  week?: number;
  /** The weekday that weeks start on. */
  weekStart?: number;
  /** From `%s`. Other conversions win over it. */
  epoch?: Tm;
}

type Store = (found: Found, value: number) => unknown;
type NumberRule = [least: number, most: number, digits: number, store?: Store];

const DAY: NumberRule = [1, 31, 2, (found, day) => (found.day = day)];
const HOUR: NumberRule = [0, 23, 2, (found, hour) => ((found.hour = hour), (found.hasTwelveHours = false))];
const HOUR_12: NumberRule = [1, 12, 2, (found, hour) => ((found.hour = hour % 12), (found.hasTwelveHours = true))];

const NUMBERS: Partial<Record<string, NumberRule>> = {
  C: [0, 99, 2, (found, century) => (found.century = century)],
  d: DAY,
  e: DAY,
  g: [0, 99, 2],
  H: HOUR,
  I: HOUR_12,
  j: [1, 366, 3, (found, day) => (found.yearDay = day - 1)],
  k: HOUR,
  l: HOUR_12,
  m: [1, 12, 2, (found, month) => (found.month = month - 1)],
  M: [0, 59, 2, (found, minute) => (found.minute = minute)],
  S: [0, 61, 2, (found, second) => (found.second = second)],
  u: [1, 7, 1, (found, weekday) => (found.weekday = weekday % 7)],
  U: [0, 53, 2, (found, week) => ((found.week = week), (found.weekStart = 0))],
  V: [0, 53, 2],
  w: [0, 6, 1, (found, weekday) => (found.weekday = weekday)],
  W: [0, 53, 2, (found, week) => ((found.week = week), (found.weekStart ??= 1))],
  y: [0, 99, 2, (found, year) => ((found.year = year + (year < 69 ? 2000 : 1900)), (found.hasShortYear = true))],
  Y: [0, 9999, 4, (found, year) => ((found.year = year), (found.hasShortYear = false))],
};

const namesOf = (names: string[]): RegExp =>
  new RegExp(names.map((name) => `${name}|${name.slice(0, 3)}`).join('|'), 'iy');
const indexIn = (names: string[], text: string): number =>
  names.findIndex((name) => name.slice(0, 3).toLowerCase() === text.slice(0, 3).toLowerCase());

/** To store `undefined` refuses the text. */
type TextRule = [pattern: RegExp, store?: (found: Found, text: string) => unknown];

const WEEKDAY: TextRule = [namesOf(WEEKDAYS), (found, name) => (found.weekday = indexIn(WEEKDAYS, name))];
const MONTH: TextRule = [namesOf(MONTHS), (found, name) => (found.month = indexIn(MONTHS, name))];
const SPACE: TextRule = [/[ \t-\r]*/y];

const TEXTS: Partial<Record<string, TextRule>> = {
  a: WEEKDAY,
  A: WEEKDAY,
  b: MONTH,
  B: MONTH,
  G: [/\d+/y],
  h: MONTH,
  n: SPACE,
  p: [/[ap]m/iy, (found, text) => (found.isPm = /p/i.test(text))],
  s: [/\d+/y, (found, digits) => (found.epoch = localtime(Number(digits)))],
  t: SPACE,
  // As in jq, a zone is read and has no effect.
  z: [/[ \t-\r]*(?:Z|[+-]\d\d(?::?[0-5]\d|(?!:?\d):?))/y],
  Z: [/[ \t-\r]*[^ \t-\r]*/y],
  '%': [/%/y],
};

/** Flags, widths and modifiers have no effect. */
const CONVERSION = /%[-_0^#]*\d*(?:E(?=[cCxXyY])|O(?=[bBdehHImMSUVwWy]))?([^]?)/y;

/** What jq shows for a weekday and a day of the year that the text does not give. */
const UNKNOWN = { weekday: 8, yearDay: 367 };

const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);

/**
 * As glibc in the C locale, starting from jq's defaults. `rest` is the text that the format has left: jq refuses it,
 * unless it starts with a space, and then appends it to the result.
 */
export function strptime(text: string, format: string): { tm: Tm; rest: string } | undefined {
  const found: Found = {};
  const end = read(text, 0, format, found);
  const tm = end < 0 ? undefined : complete(found);
  return tm && { tm, rest: text.slice(end) };
}

/** Returns where it has stopped, or -1. */
function read(text: string, start: number, format: string, found: Found): number {
  let at = start;
  for (let index = 0; index < format.length && at >= 0; index++) {
    if (isSpace(format.charCodeAt(index))) {
      while (isSpace(text.charCodeAt(at))) at++;
    } else if (format[index] !== '%') {
      at = text[at] === format[index] ? at + 1 : -1;
    } else {
      CONVERSION.lastIndex = index;
      const [whole, letter] = CONVERSION.exec(format)!;
      index += whole.length - 1;
      const [composite, number, other] = [COMPOSITES[letter], NUMBERS[letter], TEXTS[letter]];
      if (composite) at = read(text, at, composite, found);
      else if (number) at = readNumber(text, at, number, found);
      else at = other ? readText(text, at, other, found) : -1;
    }
  }
  return at;
}

function readNumber(text: string, start: number, [least, most, digits, store]: NumberRule, found: Found): number {
  let first = start;
  while (isSpace(text.charCodeAt(first))) first++;
  let at = first;
  let value = 0;
  for (; at - first < digits && value * 10 <= most; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) break;
    value = value * 10 + digit;
  }
  if (at === first || value < least || value > most) return -1;
  store?.(found, value);
  return at;
}

function readText(text: string, start: number, [pattern, store]: TextRule, found: Found): number {
  pattern.lastIndex = start;
  const match = pattern.exec(text);
  return !match || (store && store(found, match[0]) === undefined) ? -1 : start + match[0].length;
}

const weekdayOf = (days: number): number => modulo(days + 4, 7);

/** Works out the fields that follow from others. It refuses a day outside the year, for which glibc gives nonsense. */
function complete(found: Found): Tm | undefined {
  const { epoch, century, week, weekStart = 0 } = found;
  let { year = epoch?.year ?? 1900, month, day, weekday, yearDay } = found;
  if (century !== undefined) year = century * 100 + (found.hasShortYear ? year % 100 : 0);
  const hasDate = (found.year ?? century ?? month ?? day) !== undefined;
  const newYear = daysOf(year, 0, 1);

  const hasWeek = week !== undefined && weekday !== undefined;
  if (hasWeek) yearDay ??= modulo(weekStart - weekdayOf(newYear), 7) + (week - 1) * 7 + modulo(weekday! - weekStart, 7);
  if (
    yearDay !== undefined &&
    (month === undefined || day === undefined) &&
    (hasWeek || (hasDate && weekday === undefined))
  ) {
    const date = gmtime((newYear + yearDay) * SECONDS_PER_DAY);
    if (date?.year !== year) return undefined;
    month ??= date.month;
    day ??= date.day;
  }
  month ??= epoch?.month ?? 0;
  day ??= epoch?.day ?? 0;
  const days = daysOf(year, month, day);
  weekday ??= hasDate || epoch ? weekdayOf(days) : UNKNOWN.weekday;
  yearDay ??= hasDate || epoch ? days - newYear : UNKNOWN.yearDay;

  const { hour = epoch?.hour ?? 0, minute = epoch?.minute ?? 0, second = epoch?.second ?? 0 } = found;
  return {
    year,
    month,
    day,
    hour: hour + (found.hasTwelveHours && found.isPm ? 12 : 0),
    minute,
    second,
    weekday,
    yearDay,
  };
}
