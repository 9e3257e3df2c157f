import type { DateTime } from 'luxon';
import { SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { quote } from '../../core/wording.js';
import { strftime } from './strftime.js';

// liquidjs reads and writes dates through the host's zone and locale, even when it is given others.

const luxon = lazy<typeof import('luxon')>('luxon');

const DEFAULT_FORMAT = '%A, %B %-e, %Y at %-l:%M %P %z';
const IN_UTC = { zone: 'utc', locale: 'en-US' };
const NAMES_ITS_ZONE = /\b(?:GMT|UTC?|[ECMP][SD]T)\b|\dZ$|:\d\d(?:\.\d+)? ?(?:[ap]m ?)?[+-]\d/i;
const ISO = /^\d{4}-\d\d(?:-\d\d(?:T|$)|$)/;
const SHORT_OFFSET = /(?<=T[\d:.,]+[+-])\d(?::\d\d)?$/;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)/;
const YEAR_LAST = /^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/;
const MONTH_NAME =
  /\b(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)\b/i;
const OTHER_WORD =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|[ap]m|t|z|gmt|utc?|[ecmp][sd]t)$/i;
/** As in JavaScript's `GMT+0100 (Central European Time)`. */
const NAME_AFTER_OFFSET = /(?<=[+-]\d{4}) \([^)]*\)$/;
const YEAR = /(?<![+\d]|(?:GMT|UTC|:\d\d) ?-)\d{4}/;
const DAY = /(?<![\d:])\d\d?(?![\d:])/;

function readDate(value: unknown): DateTime | undefined {
  const { DateTime } = luxon();
  if (value === 'now' || value === 'today') return DateTime.fromMillis(Date.now(), IN_UTC);
  if (value instanceof Date) return DateTime.fromMillis(value.getTime(), IN_UTC);
  if (typeof value === 'number') return DateTime.fromSeconds(value, IN_UTC);
  return typeof value === 'string' ? readWritten(value.trim()) : undefined;
}

/** `Date.parse` finds a date in nearly any text, such as "Version 2024", so it gets only what looks like one. */
function readWritten(text: string): DateTime | undefined {
  const { DateTime } = luxon();
  if (/^\d{4,}$/.test(text)) return DateTime.fromSeconds(Number(text), IN_UTC);
  if (ISO.test(text)) return DateTime.fromISO(text.replace(SHORT_OFFSET, '0$&'), IN_UTC);
  if (YEAR_LAST.test(text)) {
    throw new SluiceError('VALUE', `${quote(text)} may have the day or the month first; write it as year-month-day`);
  }
  const words = text.replace(NAME_AFTER_OFFSET, '').match(/\p{L}+/gu) ?? [];
  if (!words.every((word) => MONTH_NAME.test(word) || OTHER_WORD.test(word)) || !dayIn(text)?.isValid) return undefined;
  return DateTime.fromMillis(Date.parse(NAMES_ITS_ZONE.test(text) ? text : `${text} UTC`), IN_UTC);
}

/** `Date.parse` would take February 31 for a day in March. */
function dayIn(text: string): DateTime | undefined {
  const { DateTime } = luxon();
  const numbers = YEAR_FIRST.exec(text)?.slice(1).map(Number);
  if (numbers) return DateTime.utc(numbers[0], numbers[1], numbers[2]);
  const [day = '1', month, year] = [DAY, MONTH_NAME, YEAR].map((part) => part.exec(text)?.[0]);
  return month && year ? DateTime.fromFormat(`${day} ${month.slice(0, 3)} ${year}`, 'd MMM yyyy', IN_UTC) : undefined;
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
