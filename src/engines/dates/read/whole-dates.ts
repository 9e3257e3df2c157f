import type { Segment } from '../formats/parts.js';
import { intlFormat } from './name-pieces.js';

type Options = Intl.DateTimeFormatOptions;

const date = (month: Options['month']): Options => ({ year: 'numeric', month, day: 'numeric' });
const MINUTES: Options = { hour: 'numeric', minute: 'numeric' };
const SECONDS: Options = { ...MINUTES, second: 'numeric' };

/** Luxon's tokens for whole dates and times, but for those that name a zone. */
const WHOLES: Partial<Record<string, Options>> = {
  D: date('numeric'),
  DD: date('short'),
  DDD: date('long'),
  DDDD: { ...date('long'), weekday: 'long' },
  t: MINUTES,
  tt: SECONDS,
  T: { ...MINUTES, hourCycle: 'h23' },
  TT: { ...SECONDS, hourCycle: 'h23' },
  f: { ...date('numeric'), ...MINUTES },
  ff: { ...date('short'), ...MINUTES },
  F: { ...date('numeric'), ...SECONDS },
  FF: { ...date('short'), ...SECONDS },
};

/** Spells out a token for a whole date or time in the tokens of its parts, in the locale's order. */
export function spellOut(segment: Segment, locale: string): Segment[] {
  const options = WHOLES[segment.token ?? ''];
  if (!options) return [segment];
  const parts = intlFormat(locale, options).formatToParts(0);
  const tokens: Partial<Record<string, string>> = {
    year: 'y',
    month: options.month === 'long' ? 'MMMM' : 'MMM',
    day: 'd',
    weekday: 'EEEE',
    hour: parts.some(({ type }) => type === 'dayPeriod') ? 'h' : 'H',
    minute: 'm',
    second: 's',
    dayPeriod: 'a',
  };
  return parts.map(({ type, value }) => ({
    token: type === 'month' && /^\d+$/.test(value) ? 'M' : tokens[type],
    text: value.replace(/\s/g, ' '),
  }));
}
