import { escapeLiteral } from '../../regex/syntax.js';
import { DEFAULT_LOCALE, MONTHS, WEEKDAYS } from '../english.js';
import { type NumericPart, part, type Piece } from './pieces.js';

/** Each value's names, in lower case, upper case or capitalised, and with or without an abbreviation's point. */
function named(gives: NumericPart, names: [name: string, value: number][]): Piece {
  const values = new Map<string, number>();
  for (const [name, value] of names) {
    for (const form of [name, name.replace(/\.$/, '')]) {
      const capitalised = form[0].toUpperCase() + form.slice(1);
      for (const spelling of [form, form.toLowerCase(), form.toUpperCase(), capitalised]) values.set(spelling, value);
    }
  }
  const longestFirst = [...values.keys()].sort((a, b) => b.length - a.length);
  return part(gives, longestFirst.map(escapeLiteral).join('|'), (text) => values.get(text)!);
}

type Length = 'short' | 'long';

export const monthName = (locale: string, ...lengths: Length[]): Piece => named('month', monthNames(locale, lengths));

/** By language, the short forms that are neither a name's first three letters nor in every version of Intl's data. */
const SHORT_FORMS: Partial<Record<string, Record<string, number>>> = {
  en: { June: 6, July: 7, Sept: 9 },
  de: { Mrz: 3, Sept: 9 },
  es: { sept: 9, set: 9 },
  nl: { mrt: 3, sept: 9 },
};

/** Takes the short forms that programs and people write, beside the one that Intl has. */
export function usualMonthName(locale: string, ...lengths: Length[]): Piece {
  const names = monthNames(locale, lengths);
  if (lengths.includes('short')) {
    const starts = monthNames(locale, ['long']).map(([name, month]): [string, number] => [name.slice(0, 3), month]);
    const clear = starts.filter(
      ([start, month]) => /^\p{L}+$/u.test(start) && starts.every(([other, its]) => other !== start || its === month),
    );
    const others = [...clear, ...Object.entries(SHORT_FORMS[locale.split('-')[0].toLowerCase()] ?? {})];
    // Intl's own names come last, so that they win.
    names.unshift(...others.map(([name, month]): [string, number] => [`${name}.`, month]));
  }
  return { ...named('month', names), loose: String.raw`[A-Za-z\xc0-\u052f]{3,10}\.?` };
}

function monthNames(locale: string, lengths: Length[]): [string, number][] {
  const namesOf = (name: string, index: number, month: Length): string[] => {
    if (locale === DEFAULT_LOCALE) return [month === 'long' ? name : name.slice(0, 3)];
    // Many languages inflect a month's name beside a day.
    const time = Date.UTC(2001, index, 1);
    const alone = intlFormat(locale, { month }).format(time);
    const besideDay = wordIn(intlFormat(locale, { month, day: 'numeric' }), 'month', time);
    return /^\d+$/.test(besideDay) ? [alone] : [alone, besideDay];
  };
  return numbered(MONTHS, lengths, namesOf);
}

export function weekdayName(locale: string, ...lengths: Length[]): Piece {
  const namesOf = (name: string, index: number, weekday: Length): string[] => {
    if (locale === DEFAULT_LOCALE) return [weekday === 'long' ? name : name.slice(0, 3)];
    const time = Date.UTC(2001, 0, 1 + index);
    const inDate = intlFormat(locale, { weekday, year: 'numeric', month: 'long', day: 'numeric' });
    return [intlFormat(locale, { weekday }).format(time), wordIn(inDate, 'weekday', time)];
  };
  return named('weekday', numbered(WEEKDAYS, lengths, namesOf));
}

export function meridiem(locale: string): Piece {
  const nameAt = (hour: number): string => {
    if (locale === DEFAULT_LOCALE) return hour < 12 ? 'AM' : 'PM';
    return wordIn(intlFormat(locale, { hour: 'numeric', hourCycle: 'h12' }), 'dayPeriod', hour * 3_600_000);
  };
  return named(
    'meridiem',
    [0, 12].map((hour) => [nameAt(hour + 7), hour]),
  );
}

function numbered(
  english: string[],
  lengths: Length[],
  namesOf: (english: string, index: number, length: Length) => string[],
): [string, number][] {
  return english.flatMap((name, index) =>
    lengths.flatMap((length) => namesOf(name, index, length)).map((found): [string, number] => [found, index + 1]),
  );
}

export const intlFormat = (locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory', numberingSystem: 'latn' });

const wordIn = (format: Intl.DateTimeFormat, type: string, time: number): string =>
  format.formatToParts(time).find((found) => found.type === type)!.value;
