import { escapeLiteral } from '../../regex/syntax.js';
import { decode } from '../../../core/text/utf8.js';
import { isAbbreviation } from '../abbreviations.js';
import { integerIn } from '../digits.js';
import type { DateReader, Moment } from '../moment.js';
import { type Zone, zoneNamed } from '../zone.js';
import { type Assumptions, WrittenDate } from './written-date.js';

/** A piece of a written date. A form compiles to a list of them, which both finds dates and reads them. */
export interface Piece {
  /** A regex without captures. */
  source: string;
  /** The part of a date that it gives. */
  gives?: keyof WrittenDate;
  take?: (date: WrittenDate, text: string) => void;
  /** For a number: its full width, which it must have where only digits follow or precede it. */
  width?: number;
  /** A regex without captures for text that is nearly this piece. Default: `source`. */
  loose?: string;
}

export type NumericPart = {
  [Part in keyof WrittenDate]-?: number extends WrittenDate[Part] ? Part : never;
}[keyof WrittenDate];

export const sourceOf = (pieces: Piece[]): string => pieces.map(({ source }) => `(?:${source})`).join('');

export const looseSourceOf = (pieces: Piece[]): string =>
  pieces.map(({ source, loose = source }) => `(?:${loose})`).join('');

/** A regex with a capture for each piece that tells something. */
export const capturing = (pieces: Piece[]): string =>
  pieces.map((piece) => `(${piece.take ? '' : '?:'}${piece.source})`).join('');

/** Fills `moment` from a match of `capturing`, if there is such a date. */
export type MatchReader = (match: RegExpExecArray, moment: Moment) => boolean;

export function matchReaderOf(pieces: Piece[], assumed: Assumptions): MatchReader {
  const takers = pieces.flatMap(({ take }) => take ?? []);
  return (match, moment) => {
    const date = new WrittenDate();
    for (let index = 0; index < takers.length; index++) {
      if (match[index + 1] !== '') takers[index](date, match[index + 1]);
    }
    return date.fill(moment, assumed);
  };
}

export function readerOf(pieces: Piece[], assumed: Assumptions): DateReader {
  const regex = new RegExp(`^${capturing(pieces)}$`);
  const read = matchReaderOf(pieces, assumed);
  return (bytes, start, end, moment) => {
    const match = regex.exec(textOf(bytes, start, end));
    return match !== null && read(match, moment);
  };
}

function textOf(bytes: Buffer, start: number, end: number): string {
  for (let at = start; at < end; at++) if (bytes[at] > 0x7f) return decode(bytes.subarray(start, end));
  return bytes.toString('latin1', start, end);
}

/** No-break spaces count, too. */
export const BLANK = String.raw`[ \u00a0\u202f]`;

/** A space may be doubled, as padding. */
export function plain(text: string): Piece {
  const words = text.split(' ').map(escapeLiteral);
  return { source: words.join(`${BLANK}{1,2}`), loose: words.join(String.raw`,?[ \t\u00a0\u202f]{1,8}`) };
}

export function part(gives: NumericPart, source: string, valueOf: (text: string) => number = integerIn): Piece {
  return { source, gives, take: (date, text) => void (date[gives] = valueOf(text)) };
}

export function digits(gives: NumericPart, least: number, width: number, valueOf?: (text: string) => number): Piece {
  return {
    ...part(gives, String.raw`\d{${least},${width}}`, valueOf),
    width,
    loose: String.raw`\d{${gives === 'year' ? '2,4' : `1,${width}`}}`,
  };
}

/** Two digits stand for one of the hundred years from `first` on. */
export const yearFrom = (first: number) => (text: string) =>
  text.length > 2 ? Number(text) : first + ((Number(text) + 2000 - first) % 100);

export function fractionOf(source: string, digitsOf = (text: string) => text): Piece {
  return { source, gives: 'fraction', take: (date, text) => void (date.fraction = digitsOf(text)) };
}

export const OFFSET = String.raw`[+-]\d\d?(?::?\d\d)?`;

/** `+0530`, `-8`, `GMT+02:00`, `UTC` or `Z`, in seconds. */
export function offsetOf(text: string): number {
  const match = /^\s*(?:UTC?|GMT|Z)?(?:([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?)?$/.exec(text);
  if (!match) return NaN;
  const [, sign, hours = 0, minutes = 0] = match;
  return (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}

/** An offset or an abbreviation, perhaps in parentheses. `meanings` has those that need no `fromZone`, in hours. */
export function offsetOrName(source: string, meanings?: Map<string, number>): Piece {
  return {
    source,
    gives: 'offset',
    loose: '',
    take(date, text) {
      const name = text.replace(/[\s()]/g, '');
      if (!isAbbreviation(name)) return void (date.offset = offsetOf(name));
      date.abbreviation = name;
      date.offset = (meanings?.get(name) ?? NaN) * 3600;
    },
  };
}

export function ianaZone(): Piece {
  const known = new Map<string, Zone>();
  return {
    source: String.raw`[A-Za-z][\w+-]{1,30}(?:/[\w+-]{1,30}){0,2}`,
    gives: 'zone',
    take(date, name) {
      const key = name.toLowerCase();
      try {
        known.set(key, (date.zone = known.get(key) ?? zoneNamed(key === 'local' ? '' : name, 'zone')));
      } catch {
        date.offset = NaN;
      }
    },
  };
}
