import { ZONE_ID, ZONE_WORD } from './log-forms.js';
import { BLANK, OFFSET, type Piece, sourceOf } from './pieces.js';

// What dates look like amid other text. To take a part of a date for the whole would change its meaning, so a
// pattern takes in all that seems to belong, even what the reader will refuse, or else leaves all of it alone.

const { raw } = String;

/** Letters may come right before a date: the codes that colour a log end in one. */
const whole = (source: string): string => raw`(?<!\d)(?:${source})(?!\d|[.:+]\d)`;

const alone = (source: string): string => raw`(?<![\w-]|\d\.)${source}(?!\w|[.-]\w)`;

export const writtenPattern = (pieces: Piece[]): string => whole(sourceOf(pieces));

/** The counts are of the digits before the point. */
export const numberPattern = (least: number, most = least + 1): string =>
  alone(raw`\d{${least},${most}}(?:\.\d{1,20})?`);

/** A comma may just as well separate values, so it takes the likes of `,123` to be a fraction. */
const FRACTION = raw`\.\d{1,20}|,(?:\d{3}){1,3}(?![\d,.])|,\d{1,9}(?=Z|[+-]\d\d)`;
const MERIDIEM = raw`${BLANK}?[AaPp](?:[Mm]\b|\.${BLANK}?[Mm]\.)`;
const ZONE = [
  // Java and Go follow the offset with a name, which would be false beside another offset.
  raw`(?:[Zz]|[+-]\d\d(?::?\d\d)?)(?:\[(?:UTC|${ZONE_ID})\])?`,
  raw`${BLANK}[+-][01]\d{3}${BLANK}(?:(?:UTC|GMT)\b|${ZONE_WORD})`,
  // After a space, `-12` is more likely a number.
  raw`${BLANK}(?:[+-](?:[01]\d:?\d\d|0\d)|Z\b|${ZONE_ID})`,
  raw`${BLANK}?(?:(?:UTC|GMT)(?:${OFFSET}|\b)|${ZONE_WORD})`,
].join('|');
const TIME = raw`(?:[Tt]|${BLANK})\d\d?:\d\d(?::\d\d(?:${FRACTION})?)?(?:${MERIDIEM})?(?:${ZONE}|(?!${ZONE}|-\d))`;
const DAY = raw`(?<!/)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?!/|(?:\t|${BLANK}{1,4})\d\d?:\d)`;

export const ISO_PATTERN = `${whole(raw`\d{4}-\d\d-\d\d${TIME}|\d{8}T\d{6}(?:\.\d{1,9})?(?:Z|[+-]\d{4})`)}|${alone(DAY)}`;

const TIME_PARTS: Piece['gives'][] = ['hour', 'minute', 'second', 'fraction', 'meridiem'];

/** For a format of the user's. If it ends in a time, a `PM` or a zone that it does not foresee belongs to the date. */
export function formatPattern(pieces: Piece[]): string {
  const parts = pieces.map(({ gives }) => gives);
  if (!TIME_PARTS.includes(parts.at(-1))) return writtenPattern(pieces);
  const meridiem = parts.includes('meridiem') ? '' : `(?:${MERIDIEM})?`;
  const zone = parts.includes('offset') || parts.includes('zone') ? '' : `(?:${ZONE})?`;
  return whole(sourceOf(pieces) + meridiem + zone);
}
