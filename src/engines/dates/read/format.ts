import { SluiceError } from '../../../core/error.js';
import { quote } from '../../../core/wording.js';
import { escapeLiteral } from '../../regex/syntax.js';
import { splitLuxon } from '../formats/luxon.js';
import { MONTH_OR_MINUTE } from '../formats/mistakes.js';
import type { Segment } from '../formats/parts.js';
import { splitStrftime } from '../formats/strftime.js';
import { meridiem, usualMonthName, weekdayName } from './name-pieces.js';
import {
  digits,
  fractionOf,
  ianaZone,
  OFFSET,
  offsetOf,
  offsetOrName,
  part,
  type Piece,
  plain,
  yearFrom,
} from './pieces.js';
import { spellOut } from './whole-dates.js';

/** By tokens, with spaces between those that mean the same. */
type Meanings = Record<string, (token: string, locale: string) => Piece>;

const offset = (): Piece => part('offset', `Z|${OFFSET}`, offsetOf);
const weekdayNumber = (): Piece => part('weekday', '[1-7]');
const lengthOf = (token: string): 'short' | 'long' => (token.length === 3 ? 'short' : 'long');

const LUXON: Meanings = {
  'y yyyy': () => digits('year', 4, 4),
  yy: () => digits('year', 2, 2, yearFrom(1961)),
  kkkk: () => digits('year', 4, 4),
  'M MM L LL': ({ length }) => digits('month', length, 2),
  'MMM MMMM LLL LLLL': (token, locale) => usualMonthName(locale, lengthOf(token)),
  'd dd': ({ length }) => digits('day', length, 2),
  'o ooo': ({ length }) => digits('dayOfYear', length, 3),
  'W WW': ({ length }) => digits('week', length, 2),
  'E c': weekdayNumber,
  'EEE EEEE ccc cccc': (token, locale) => weekdayName(locale, lengthOf(token)),
  'H HH h hh': ({ length }) => digits('hour', length, 2),
  a: (_, locale) => meridiem(locale),
  'm mm': ({ length }) => digits('minute', length, 2),
  's ss': ({ length }) => digits('second', length, 2),
  'S SSS': ({ length }) => fractionOf(String.raw`\d{${length},3}`, (text) => text.padStart(3, '0')),
  'u uu uuu': ({ length }) => fractionOf(String.raw`\d{1,${length === 1 ? 9 : 4 - length}}`),
  'Z ZZ ZZZ': offset,
  z: ianaZone,
};

const STRFTIME: Meanings = {
  'Y G': () => digits('year', 4, 4),
  y: () => digits('year', 2, 2, yearFrom(1969)),
  m: () => digits('month', 1, 2),
  'b B': (_, locale) => usualMonthName(locale, 'short', 'long'),
  'd e': () => digits('day', 1, 2),
  j: () => digits('dayOfYear', 1, 3),
  V: () => digits('week', 1, 2),
  u: weekdayNumber,
  w: () => part('weekday', '[0-6]', (text) => Number(text) || 7),
  'a A': (_, locale) => weekdayName(locale, 'short', 'long'),
  'H k I l': () => digits('hour', 1, 2),
  'p P': (_, locale) => meridiem(locale),
  M: () => digits('minute', 1, 2),
  S: () => digits('second', 1, 2),
  'L f N': () => fractionOf(String.raw`\d{1,9}`),
  'z :z': offset,
  Z: () => offsetOrName(`(?:UTC|GMT)?${OFFSET}|ChST|[A-Z]{1,5}`),
  n: () => plain('\n'),
  t: () => plain('\t'),
  '%': () => plain('%'),
};

/** Compiles a format in `from`, and refuses one that would have to be completed by a guess. */
export function formatPieces(format: string, locale: string): Piece[] {
  const refuse = (reason: string): never => {
    throw new SluiceError('OPTION', `from cannot read dates in the format ${quote(format)}: ${reason}`);
  };
  const isStrftime = format.includes('%');
  const meanings = Object.entries(isStrftime ? STRFTIME : LUXON);
  const tokens: string[] = [];
  const segments = isStrftime ? splitStrftime(format) : splitLuxon(format).flatMap((each) => spellOut(each, locale));
  const pieces = segments.map(({ token, text }) => {
    if (token === undefined) return plain(text);
    const name = isStrftime ? token.replace(/^[-_\d]/, '') : token;
    const [, meaning] = meanings.find(([names]) => names.split(' ').includes(name)) ?? [];
    tokens.push(name);
    return meaning?.(name, locale) ?? refuse(`${quote(text)} is for writing only; spell out the parts of the date`);
  });
  const fault = faultOf(pieces, tokens);
  if (fault) refuse(fault);
  const sized = pieces.map((piece, index) => withFullWidth(piece, pieces[index - 1], pieces[index + 1]));
  return withOptionalFraction(sized, segments);
}

/** Many programs leave out a fraction of zero, and the point before it. */
function withOptionalFraction(pieces: Piece[], segments: Segment[]): Piece[] {
  const index = pieces.findIndex(({ gives }) => gives === 'fraction');
  if (index < 1) return pieces;
  const { source, take } = pieces[index];
  const point = /^[.,:]$/.test(segments[index - 1].text) ? segments[index - 1].text : '';
  const optional: Piece = {
    source: String.raw`${escapeLiteral(point)}${source}|(?!${escapeLiteral(point)}\d)`,
    gives: 'fraction',
    loose: '',
    take: (date, text) => take!(date, text.slice(point.length)),
  };
  return pieces.toSpliced(index - point.length, 1 + point.length, optional);
}

function faultOf(pieces: Piece[], tokens: string[]): string | undefined {
  const parts = pieces.flatMap(({ gives }) => gives ?? []);
  const has = (name: Piece['gives']): boolean => parts.includes(name!);
  const uses = (pattern: RegExp): boolean => tokens.some((token) => pattern.test(token));
  const repeated = parts.find((name, index) => parts.indexOf(name) < index);
  if (repeated) return `it has the ${repeated} twice; ${MONTH_OR_MINUTE}`;
  if (has('minute') && !has('hour')) return `it has a minute but no hour; ${MONTH_OR_MINUTE}`;
  if (has('second') && !has('minute')) return `it has a second but no minute; ${MONTH_OR_MINUTE}`;
  if (has('fraction') && !has('second')) return 'it has a fraction but no second';
  if (uses(/^(hh?|I|l)$/) && !has('meridiem')) return 'it has a 12-hour clock without AM or PM; HH and %H count to 24';
  if (has('week') !== uses(/^(kkkk|G)$/)) return 'a week goes with its own year, which is kkkk or %G';
  const ways = [has('month'), has('week'), has('dayOfYear')].filter(Boolean).length;
  if (ways > 1) return 'it tells the day in two ways';
  const isWhole = has('day') ? has('month') : has('week') || has('dayOfYear') || (has('year') && !has('hour'));
  return isWhole ? undefined : 'it does not tell the day';
}

/** `2020111` could be in January or in November. */
function withFullWidth(piece: Piece, before?: Piece, after?: Piece): Piece {
  return piece.width && (before?.width ?? after?.width)
    ? { ...piece, source: String.raw`\d{${piece.width}}`, loose: undefined }
    : piece;
}
