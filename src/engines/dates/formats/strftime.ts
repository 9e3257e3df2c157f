import { SPACE, ZERO } from '../digits.js';
import * as field from './fields.js';
import { refuseToken } from './mistakes.js';
import { type Field, fraction, literal, number, offset, type Segment, type Token, zoneName } from './parts.js';

const NUMBERS: Partial<Record<string, [value: Field, width: number, padding?: number]>> = {
  Y: [field.year, 4],
  y: [field.shortYear, 2],
  C: [(clock) => Math.floor(clock.year / 100), 2],
  q: [field.quarter, 1],
  m: [field.month, 2],
  d: [field.day, 2],
  e: [field.day, 2, SPACE],
  j: [field.dayOfYear, 3],
  u: [field.weekday, 1],
  w: [(clock) => clock.weekday % 7, 1],
  U: [(clock) => Math.floor((clock.dayOfYear + 6 - (clock.weekday % 7)) / 7), 2],
  W: [(clock) => Math.floor((clock.dayOfYear + 7 - clock.weekday) / 7), 2],
  V: [field.week, 2],
  G: [field.weekYear, 4],
  g: [field.shortWeekYear, 2],
  H: [field.hour, 2],
  k: [field.hour, 2, SPACE],
  I: [field.hourOf12, 2],
  l: [field.hourOf12, 2, SPACE],
  M: [field.minute, 2],
  S: [field.second, 2],
  s: [field.epochSeconds, 1],
};

/** A string is short for that format, as in the C locale. */
const OTHERS: Partial<Record<string, Token | string>> = {
  a: field.weekdayName('EEE'),
  A: field.weekdayName('EEEE'),
  b: field.monthName('MMM'),
  B: field.monthName('MMMM'),
  p: field.meridiem({ lowerCase: false }),
  P: field.meridiem({ lowerCase: true }),
  L: fraction(3),
  f: fraction(6),
  N: fraction(9),
  z: offset('basic'),
  ':z': offset('extended'),
  Z: zoneName('short'),
  n: literal('\n'),
  t: literal('\t'),
  '%': literal('%'),
  c: '%a %b %e %T %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%D',
  X: '%T',
};

/** Spells out the conversions that are short for others. */
export function splitStrftime(format: string): Segment[] {
  return (format.match(/%[-_:\d]?.?|[^%]+/gsu) ?? []).flatMap((piece) => {
    if (!piece.startsWith('%')) return { text: piece };
    const token = piece.slice(1);
    const meaning = meaningOf(token);
    if (meaning !== undefined) return typeof meaning === 'string' ? splitStrftime(meaning) : { text: piece, token };
    return refuseToken(format, piece, "that is none of strftime's conversions; write %% for a percent sign");
  });
}

/** For a token that `splitStrftime` has found. */
export const strftimeToken = (token: string): Token => meaningOf(token) as Token;

function meaningOf(conversion: string): Token | string | undefined {
  if (/^[1-9]N$/.test(conversion)) return fraction(Number(conversion[0]));
  const numeric = NUMBERS[conversion.replace(/^[-_0]/, '')];
  if (!numeric) return OTHERS[conversion];
  const [value, width, padding] = numeric;
  const [flag] = conversion;
  return number(value, flag === '-' ? 1 : width, flag === '_' ? SPACE : flag === '0' ? ZERO : padding);
}
