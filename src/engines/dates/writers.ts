import type { ByteSink } from '../../core/byte-sink.js';
import { WallClock } from './calendar.js';
import { COLON, MINUS, PLUS, POINT, writeFraction, writeInteger, writeOffset, writePair } from './digits.js';
import { DEFAULT_LOCALE } from './english.js';
import { luxonToken, splitLuxon } from './formats/luxon.js';
import { asFormat, refuseMixUps } from './formats/mistakes.js';
import { literal, type Setting } from './formats/parts.js';
import { splitStrftime, strftimeToken } from './formats/strftime.js';
import type { DateWriter } from './moment.js';
import { UTC, type Zone } from './zone.js';

const [T, Z] = Buffer.from('TZ');

const NAMES = ['iso', 'unix', 'unix-ms', 'rfc2822'];

export const isNumeric = (to: string): boolean => to === 'unix' || to === 'unix-ms';

/** Compiles a value of `to`. */
export function writerFor(to: string, { zone, locale }: Setting): DateWriter {
  if (to === 'iso') return isoWriter(inWholeMinutes(zone));
  if (isNumeric(to)) return formatWriter(to === 'unix' ? 'X' : 'x', { zone: UTC, locale });
  if (to === 'rfc2822')
    return formatWriter('%a, %d %b %Y %T %z', { zone: inWholeMinutes(zone), locale: DEFAULT_LOCALE });
  return asFormat('to', to, NAMES, () => formatWriter(to, { zone, locale }));
}

/** The standards cannot write an old offset such as +00:09:21. With the clock moved to match, the instant stays exact. */
function inWholeMinutes(zone: Zone): Zone {
  if (zone.isFixed) return zone;
  return { name: zone.name, isFixed: false, offsetAt: (seconds) => Math.trunc(zone.offsetAt(seconds) / 60) * 60 };
}

function formatWriter(format: string, setting: Setting): DateWriter {
  const [split, meaningOf] = format.includes('%') ? [splitStrftime, strftimeToken] : [splitLuxon, luxonToken];
  const segments = split(format);
  refuseMixUps(format, segments);
  const tokens = segments.map(({ token, text }) => (token === undefined ? literal(text) : meaningOf(token)));
  const clock = new WallClock();
  const forInstants = tokens.map((token) => token(setting));
  const forDays = tokens.map((token) => token({ ...setting, zone: UTC }));
  return (moment, sink) => {
    clock.set(moment.seconds, moment.isDay ? 0 : setting.zone.offsetAt(moment.seconds));
    for (const part of moment.isDay ? forDays : forInstants) part(sink, clock, moment);
  };
}

function isoWriter(zone: Zone): DateWriter {
  const clock = new WallClock();
  return (moment, sink) => {
    clock.set(moment.seconds, moment.isDay ? 0 : zone.offsetAt(moment.seconds));
    writeYear(sink, clock.year);
    writePair(sink, MINUS, clock.month);
    writePair(sink, MINUS, clock.day);
    if (moment.isDay) return;
    writePair(sink, T, clock.hour);
    writePair(sink, COLON, clock.minute);
    writePair(sink, COLON, clock.second);
    if (moment.precision > 0) {
      sink.byte(POINT);
      writeFraction(sink, moment.nanoseconds, moment.precision);
    }
    if (zone === UTC) sink.byte(Z);
    else writeOffset(sink, clock.offset, 'extended');
  };
}

/** A zone can move the first and the last day into a year that takes a sign and six digits. */
function writeYear(sink: ByteSink, year: number): void {
  if (year > 9999) sink.byte(PLUS);
  writeInteger(sink, year, year < 0 || year > 9999 ? 6 : 4);
}
