import { COMPOSITES, MONTHS, WEEKDAYS } from './c-locale.js';
import { standardOffsetAt, zoneNameAt } from './local-zone.js';
import { daysOf, modulo, timegm, type Tm } from './tm.js';

type Writer = (tm: Tm) => string;

/** Each with its usual width and padding. */
const NUMBERS: Partial<Record<string, [value: (tm: Tm) => number, digits: number, pad?: '_']>> = {
  C: [(tm) => Math.floor(tm.year / 100), 1],
  d: [(tm) => tm.day, 2],
  e: [(tm) => tm.day, 2, '_'],
  g: [(tm) => modulo(isoWeekOf(tm).year, 100), 2],
  G: [(tm) => isoWeekOf(tm).year, 1],
  H: [(tm) => tm.hour, 2],
  I: [(tm) => tm.hour % 12 || 12, 2],
  j: [(tm) => tm.yearDay + 1, 3],
  k: [(tm) => tm.hour, 2, '_'],
  l: [(tm) => tm.hour % 12 || 12, 2, '_'],
  m: [(tm) => tm.month + 1, 2],
  M: [(tm) => tm.minute, 2],
  S: [(tm) => tm.second, 2],
  u: [(tm) => tm.weekday || 7, 1],
  U: [(tm) => Math.floor((tm.yearDay - tm.weekday + 7) / 7), 2],
  V: [(tm) => isoWeekOf(tm).week, 2],
  w: [(tm) => tm.weekday, 1],
  W: [(tm) => Math.floor((tm.yearDay - (tm.weekday || 7) + 8) / 7), 2],
  y: [(tm) => modulo(tm.year, 100), 2],
  Y: [(tm) => tm.year, 1],
};

const TEXTS: Partial<Record<string, Writer>> = {
  a: (tm) => WEEKDAYS[tm.weekday].slice(0, 3),
  A: (tm) => WEEKDAYS[tm.weekday],
  b: (tm) => MONTHS[tm.month].slice(0, 3),
  B: (tm) => MONTHS[tm.month],
  h: (tm) => MONTHS[tm.month].slice(0, 3),
  n: () => '\n',
  p: (tm) => (tm.hour < 12 ? 'AM' : 'PM'),
  P: (tm) => (tm.hour < 12 ? 'am' : 'pm'),
  // glibc takes the fields for local time, even when they are UTC.
  s: (tm) => String(timegm(tm) - (tm.offset ?? standardOffsetAt(timegm(tm)))),
  t: () => '\t',
  Z: (tm) => (tm.offset === undefined ? 'UTC' : zoneNameAt(timegm(tm) - tm.offset)),
  '%': () => '%',
};

/** The conversions that refuse each modifier. On the others it has no effect. */
const REFUSES: Partial<Record<string, string>> = { E: 'aAbBdDeFgGhHIjklmMSUVwW', O: 'aAcDFxXY' };

const PIECES = /%([-_0^#]*)(\d*)([EO]?)([^]?)|[^%]+/g;
/** jq takes no result that is much longer than its format, so a greater width changes nothing. */
const MOST_WIDTH = 1 << 20;
const MOST_FORMATS = 100;

const formats = new Map<string, Writer[]>();

/**
 * As glibc in the C locale, for a time from `gmtime` or `localtime`. jq fails where the result has 100 bytes more than
 * the format.
 */
export function strftime(format: string, tm: Tm): string {
  let writers = formats.get(format);
  if (!writers) {
    if (formats.size === MOST_FORMATS) formats.clear();
    formats.set(format, (writers = [...format.matchAll(PIECES)].map(writerOf)));
  }
  let text = '';
  for (const write of writers) text += write(tm);
  return text;
}

function writerOf([piece, flags, digits, modifier, letter]: string[]): Writer {
  if (!piece.startsWith('%')) return () => piece;
  const width = Math.min(Number(digits), MOST_WIDTH);
  const pad = flags.match(/[-_0]/g)?.at(-1);
  const widen = (text: string): string => text.padStart(width, pad === '0' ? '0' : ' ');
  const conversion = REFUSES[modifier]?.includes(letter) ? '' : letter;

  const number = NUMBERS[conversion];
  if (number) {
    const [value, usualWidth, usualPad] = number;
    return (tm) => widen(padded(value(tm), Math.max(usualWidth, width), pad ?? usualPad));
  }
  if (conversion === 'z') {
    return ({ offset = 0 }) => {
      const minutes = Math.floor(Math.abs(offset) / 60);
      const hhmm = Math.floor(minutes / 60) * 100 + (minutes % 60);
      return widen(offset < 0 ? '-' : '+') + widen(padded(hhmm, Math.max(4, width), pad));
    };
  }

  const composite = COMPOSITES[conversion];
  const write = composite ? (tm: Tm) => strftime(composite, tm) : (TEXTS[conversion] ?? (() => piece));
  const swapsCase = flags.includes('#');
  if (conversion === 'P' || (swapsCase && /[pZ]/.test(conversion))) return (tm) => widen(write(tm).toLowerCase());
  if (flags.includes('^') || (swapsCase && /[aAbBh]/.test(conversion))) {
    return (tm) => widen(write(tm).replace(/[a-z]+/g, (letters) => letters.toUpperCase()));
  }
  return (tm) => widen(write(tm));
}

function padded(value: number, width: number, pad = '0'): string {
  if (pad !== '0') return String(value).padStart(pad === '_' ? width : 0);
  return value < 0 ? `-${String(-value).padStart(width - 1, '0')}` : String(value).padStart(width, '0');
}

/** A week belongs to the year of its Thursday. */
function isoWeekOf({ year, yearDay, weekday }: Tm): { year: number; week: number } {
  const thursday = daysOf(year, 0, yearDay + 5 - (weekday || 7));
  const owner = thursday < daysOf(year, 0, 1) ? year - 1 : thursday < daysOf(year + 1, 0, 1) ? year : year + 1;
  return { year: owner, week: Math.floor((thursday - daysOf(owner, 0, 1)) / 7) + 1 };
}
