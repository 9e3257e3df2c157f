import type * as Luxon from 'luxon';
import type { ByteSink } from '../../../core/byte-sink.js';
import { lazy } from '../../../core/lazy.js';
import type { WallClock } from '../calendar.js';
import { type OffsetStyle, writeFraction, writeInteger, writeOffset, ZERO } from '../digits.js';
import { DEFAULT_LOCALE } from '../english.js';
import type { Moment } from '../moment.js';
import type { Zone } from '../zone.js';

const luxon = lazy<typeof Luxon>('luxon');

/** Writes one piece of a date. A format compiles to a list of them. */
export type Part = (sink: ByteSink, clock: WallClock, moment: Moment) => void;

/** Where and for whom dates are written. */
export interface Setting {
  zone: Zone;
  locale: string;
}

/** A token's meaning, before the setting is known. */
export type Token = (setting: Setting) => Part;

/** A stretch of a format: a token, or else plain text. */
export interface Segment {
  text: string;
  token?: string;
}

export type Field = (clock: WallClock, moment: Moment) => number;

export function literal(text: string): Token {
  const bytes = Buffer.from(text);
  return () => (sink) => writeBytes(sink, bytes);
}

export function number(field: Field, width = 1, padding = ZERO): Token {
  return () => (sink, clock, moment) => writeInteger(sink, field(clock, moment), width, padding);
}

export function fraction(digits: number): Token {
  return () => (sink, _, moment) => writeFraction(sink, moment.nanoseconds, digits);
}

export function offset(style: OffsetStyle): Token {
  return () => (sink, clock) => writeOffset(sink, clock.offset, style);
}

export const zoneId: Token = (setting) => literal(setting.zone.name)(setting);

/** Luxon would build a new Intl formatter for every date. */
export function zoneName(timeZoneName: 'short' | 'long'): Token {
  return (setting) => {
    if (setting.zone.isFixed) return zoneId(setting);
    const format = new Intl.DateTimeFormat(setting.locale, { timeZone: setting.zone.name, timeZoneName });
    return (sink, _, { seconds }) =>
      sink.text(format.formatToParts(seconds * 1000).find(({ type }) => type === 'timeZoneName')!.value);
  };
}

/** A word that depends on `field` alone, so that each is looked up once: in `english`, or else by Luxon. */
export function word(token: string, field: Field, english: (value: number) => string, lowerCase = false): Token {
  return (setting) => {
    const known: Buffer[] = [];
    const lookUp = (value: number, moment: Moment): Buffer => {
      const text = setting.locale === DEFAULT_LOCALE ? english(value) : askLuxon(token, moment, setting);
      return Buffer.from(lowerCase ? text.toLocaleLowerCase(setting.locale) : text);
    };
    return (sink, clock, moment) => {
      const value = field(clock, moment);
      writeBytes(sink, (known[value] ??= lookUp(value, moment)));
    };
  };
}

/** The slow way, for uncommon tokens. */
export function byLuxon(token: string): Token {
  return (setting) => (sink, _, moment) => sink.text(askLuxon(token, moment, setting));
}

function askLuxon(token: string, { seconds, nanoseconds }: Moment, { zone, locale }: Setting): string {
  // A locale gives the words. Its own digits or calendar would disagree with the tokens that are compiled.
  const options = { zone: zone.name, locale, numberingSystem: 'latn', outputCalendar: 'gregory' } as const;
  return luxon()
    .DateTime.fromMillis(seconds * 1000 + Math.floor(nanoseconds / 1e6), options)
    .toFormat(token);
}

function writeBytes(sink: ByteSink, bytes: Buffer): void {
  sink.reserve(bytes.length);
  for (let at = 0; at < bytes.length; at++) sink.bytes[sink.length++] = bytes[at];
}
