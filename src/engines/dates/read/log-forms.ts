import { ZONE_WORD } from '../abbreviations.js';
import { DEFAULT_LOCALE } from '../english.js';
import { monthName, weekdayName } from './name-pieces.js';
import { BLANK, digits, fractionOf, OFFSET, offsetOrName, part, type Piece, plain, yearFrom } from './pieces.js';

// The dates of mail, web servers and system logs. They are English in every locale.

/** An IANA name, told from a path by its first part. */
export const ZONE_ID = String.raw`(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)/[\w/+-]{2,30}`;

/** Those that RFC 2822 defines. Elsewhere they are ambiguous: CST is China's time, too. */
const US_HOURS = new Map(Object.entries({ EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8 }));

const month = (): Piece => monthName(DEFAULT_LOCALE, 'short');
const hourAndMinute = [digits('hour', 2, 2), plain(':'), digits('minute', 2, 2)];
const time = [
  ...hourAndMinute,
  plain(':'),
  digits('second', 2, 2),
  fractionOf(String.raw`(?:\.\d{1,9})?`, (text) => text.slice(1)),
];

/** `Sun, 31 Dec 2017 19:03:33 -0800` */
export function rfc2822(): Piece[] {
  const weekday = weekdayName(DEFAULT_LOCALE, 'short');
  return [
    {
      source: `(?:(?:${weekday.source})(?:,${BLANK}{0,2}|${BLANK}))?`,
      take: (date, text) => weekday.take!(date, text.slice(0, 3)),
    },
    ...[digits('day', 1, 2), plain(' '), month(), plain(' ')],
    ...[part('year', String.raw`\d\d(?:\d\d)?`, yearFrom(1950)), plain(' '), ...hourAndMinute],
    part('second', String.raw`(?::\d\d)?`, (text) => Number(text.slice(1))),
    plain(' '),
    offsetOrName(String.raw`(?:UTC?|GMT)?${OFFSET}|(?:UTC?|GMT|Z)\b|${ZONE_WORD}`, US_HOURS),
  ];
}

/** As in `-0800 (PST)`. */
export const MAIL_COMMENT: Piece = { source: String.raw`(?: \([^()]*\))?` };

/** `31/Dec/2017:19:03:33 -0800`. Some proxies leave out the offset. */
export const apache = (): Piece[] => [
  ...[digits('day', 1, 2), plain('/'), month(), plain('/'), digits('year', 4, 4), plain(':'), ...time],
  offsetOrName(String.raw`(?:${BLANK}?(?:[+-]\d\d:?\d\d|(?:UTC|GMT)\b|${ZONE_WORD}))?`),
];

/** `Dec  3 22:10:00`. With a year after it, it is another form and must not be given a second. */
export const syslog = (): Piece[] => [
  ...[month(), plain(' '), digits('day', 1, 2), plain(' '), ...time],
  { source: String.raw`(?!${BLANK}(?:(?:[A-Z]{3,5}|[+-]\d{2,4})${BLANK})?(?:19|20)\d\d\b)`, loose: '' },
];

/** A time whose form has no zone may be followed by the name of one. */
export function withZoneName(pieces: Piece[]): Piece[] {
  const has = (name: Piece['gives']): boolean => pieces.some(({ gives }) => gives === name);
  if (!has('hour') || has('offset') || has('zone')) return pieces;
  return [...pieces, offsetOrName(String.raw`(?:${BLANK}(?:(?:UTC|GMT)\b|${ZONE_WORD})(?![+-]\d))?`)];
}
