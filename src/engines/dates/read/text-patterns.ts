import { ZONE_WORD } from '../abbreviations.js';
import { MONTHS } from '../english.js';
import { ZONE_ID } from './log-forms.js';
import { BLANK, looseSourceOf, OFFSET, type Piece, sourceOf } from './pieces.js';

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
  raw`${BLANK}\((?:UTC|GMT|${ZONE_WORD})\)`,
].join('|');
const TIME = raw`(?:[Tt]|${BLANK})\d\d?:\d\d(?::\d\d(?:${FRACTION})?)?(?:${MERIDIEM})?(?:${ZONE}|(?!${ZONE}|-\d))`;
const DAY = raw`(?<!/)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?!/|(?:\t|${BLANK}{1,4})\d\d?:\d)`;

export const ISO_PATTERN = `${whole(raw`\d{4}-\d\d-\d\d${TIME}|\d{8}T\d{6}(?:\.\d{1,9})?(?:Z|[+-]\d{4})`)}|${alone(DAY)}`;

/** What belongs to the time before it. */
export const BESIDE_TIME = raw`${MERIDIEM}(?!-)|(?![Zz]\w|[+-]\d{5})(?:${ZONE})`;

/** A log is searched as Latin-1, where a character beyond ASCII is several. */
const inTextOrLog = (source: string): string => `(?:${source}|${Buffer.from(source).toString('latin1')})`;

const SIGN = `(?:[+-]|${inTextOrLog('\u2212')})`;

/** AM and PM in the other languages whose clocks have twelve hours. */
const FOREIGN_MERIDIEM = inTextOrLog(raw`上午|下午|午前|午後|오전|오후|π\.μ\.|μ\.μ\.|ÖÖ|ÖS|vorm\.|nachm\.`);

const ZONE_LOOKALIKE = [
  raw`(?:UTC|GMT)?${SIGN}[01]\d:?[0-5]\d\b|(?:UTC|GMT)${SIGN}\d\d?`,
  ZONE_WORD,
  raw`(?:UTC|GMT|utc|gmt|ces?t|[ecmp][sd]t|[ECMP]T|[ECMP]ST\d[ECMP]DT)(?![\w-])`,
  raw`(?:Antarctica|Brazil|Canada|Chile|Mexico)/\w{2,20}`,
  raw`(?:[A-Z][a-z.]{1,9} ){1,2}(?:Standard|Daylight|Summer)(?: Time)?\b`,
].join('|');

/** A comma, or a fraction that was not read, may come first. */
const NEAR = raw`(?:,\d{0,9})?[ \t]{1,4}[[(]?`;

/** What may be an offset, a number or a label. */
export const POSSIBLE_OFFSET = raw`${BLANK}?${SIGN}(?:1[0-4]|\d(?::?[0-5]\d)?)(?![\w%]|[.,]\d)|${NEAR}(?:${ZONE_LOOKALIKE})|\[${ZONE_ID}\]`;

/** What may put a time that was read without it in the other half of the day. */
export const POSSIBLE_MERIDIEM = raw`${NEAR}(?:PM|pm|p\.m\.)(?![\w-])|(?:${NEAR})?${FOREIGN_MERIDIEM}(?![A-Za-z])`;

/** As in `UTC +02:00`. */
export const OFFSET_AFTER_UTC = raw`(?<=UTC|GMT) (?![+-]00:?00)${OFFSET}\b`;

const BEFORE_TIME = raw`(?:[T_:@-]|,?[ \t\u00a0\u202f]{1,8}(?:(?:at|um|[à@|-]) |${FOREIGN_MERIDIEM} ?)?)`;

/** What makes the day before it a part of something. */
export const TIME_AFTER_DAY = raw`${BEFORE_TIME}\d\d?(?::\d\d|\.\d\d\.\d\d(?!\d)|${MERIDIEM})`;

/** A pattern that leaves a time or zone behind fits only if no other does. */
export function firstThatFits(patterns: string[]): string {
  const any = patterns.join('|');
  return `(?:${any})(?!${BESIDE_TIME}|${TIME_AFTER_DAY})|${any}`;
}

// What looks like a date. If it is left, the user is told. A part of a file's name or of an address does not count.

const apart = (source: string): string => raw`(?<!\d|\w[./-])(?:${source})(?!\d)`;

export const lookalikePattern = (pieces: Piece[]): string =>
  apart(raw`(?!\s)(?<![A-Za-z](?=[A-Za-z]))${looseSourceOf(pieces)}(?![./-]\d)`);

export const EPOCH_LOOKALIKE = alone(raw`1(?:\d{3}){3,6}(?:\.\d{1,20})?`);

/** For a regex with the flag `m`. */
export const LEADING_EPOCH = raw`(?<=^[[(#-]? ?)${EPOCH_LOOKALIKE}`;

const ANY_CLOCK = raw`\d\d?(?::\d\d?(?::\d\d?(?:[.,:]\d{1,9})?)?|\.\d\d\.\d\d(?:\.\d{1,9})?)(?: ?[AP]M\b)?`;

export const ISO_LOOKALIKE = apart(raw`\d{4}-\d\d?-\d\d?${BEFORE_TIME}${ANY_CLOCK}`);

const MONTH = raw`(?:${MONTHS.flatMap((name) => [name.slice(0, 3), name.slice(0, 3).toUpperCase()]).join('|')})[a-z]{0,6}\.?`;
const ANY_DAY = [
  raw`\d{1,4}(?:-\d\d?-|/\d\d?/|\.\d\d?\.)\d{1,4}|(?:19|20)\d\d[01]\d[0-3]\d`,
  raw`\d\d?(?:\.? |[/-])[A-Za-z\xa0-\xff]{3,10}\.?[ /-](?:19|20)\d\d|\d\d?[ /-]${MONTH}(?:[ /-]\d\d)?`,
  raw`${MONTH}[ /-]{1,2}\d\d?(?:,?[ /-]\d{2,4})?`,
  raw`(?:\d\d[/-]\d\d|(?<=[IWEF])\d{4})(?= \d\d:\d\d:\d\d)`,
].join('|');

/** A number, or the English name of a month or weekday. */
export const USUAL_START = raw`\d(?<!\d\d)|[ADFJMNOSTW][aceopuhrACEOPUHR]|[mtwfs][ouehra][neduit][,\d \u00a0\u202f]`;

/** A day and a time, in any of the usual spellings. */
export const ANY_TIMESTAMP = apart(`(?:${ANY_DAY})${BEFORE_TIME}${ANY_CLOCK}`);
