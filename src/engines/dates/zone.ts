import { SluiceError } from '../../core/error.js';
import { quote, suggest } from '../../core/wording.js';
import { SECONDS_PER_DAY, WallClock } from './calendar.js';
import { hostZoneName, unknownHostZone } from './host-zone.js';

export interface Zone {
  readonly name: string;
  /** Whether it is only an offset, with no rules and no names in other languages. */
  readonly isFixed: boolean;
  /** Seconds ahead of UTC, at a time in seconds since 1970. */
  offsetAt(seconds: number): number;
}

export const UTC: Zone = fixedZone('UTC', 0);

/** Intl takes more such names than IANA has, with meanings that surprise: `BST` is Bangladesh. */
const FOREIGN_ABBREVIATION = /^(?!UCT|UTC|GMT|[EMH]ST|[CEMW]ET|PRC|RO[CK])[a-z]{3}$/i;

/** An IANA name, an offset or `local`. `option` is named in the error. */
export function zoneNamed(name: string, option: string): Zone {
  if (/^(UTC|GMT|Z)$/i.test(name)) return UTC;
  const [, sign, hours, minutes = '00'] = /^(?:UTC)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?$/i.exec(name) ?? [];
  if (sign) {
    const offset = secondsOf(sign, hours, minutes);
    return offset === 0 ? UTC : fixedZone(`UTC${sign}${+hours}${+minutes ? `:${minutes}` : ''}`, offset);
  }
  const id = name === 'local' ? hostZoneName() : name;
  // In TZ, the sign of an offset is the other way round.
  const format = FOREIGN_ABBREVIATION.test(id) || /^[+-]/.test(id) ? undefined : offsetFormat(id);
  if (format) {
    const { timeZone } = format.resolvedOptions();
    return timeZone === 'UTC' ? UTC : new RegionalZone(name === 'local' ? timeZone : name, format);
  }
  if (name === 'local') throw unknownHostZone(option);
  throw new SluiceError('OPTION', `${option} ${quote(name)} is not a known time zone; ${adviceOn(name)}`);
}

/** A local time that occurs twice is the earlier instant. One that was skipped moves forward by the gap. */
export function instantOf(localSeconds: number, zone: Zone): number {
  const before = zone.offsetAt(localSeconds - SECONDS_PER_DAY);
  if (zone.offsetAt(localSeconds - before) === before) return localSeconds - before;
  const after = zone.offsetAt(localSeconds + SECONDS_PER_DAY);
  return localSeconds - (zone.offsetAt(localSeconds - after) === after ? after : before);
}

export function todayIn(zone: Zone): WallClock {
  const now = Math.floor(Date.now() / 1000);
  return new WallClock().set(now, zone.offsetAt(now));
}

function fixedZone(name: string, offset: number): Zone {
  return { name, isFixed: true, offsetAt: () => offset };
}

/** No zone has changed its offset twice within so short a time. */
const PERIOD = 3 * SECONDS_PER_DAY;
/** A power of two. The periods of 269 years in a row each have their own. */
const SLOTS = 1 << 15;

/** Asking Intl takes microseconds, so it is asked about whole periods, and the answers are kept. */
class RegionalZone implements Zone {
  readonly name: string;
  readonly isFixed = false;
  readonly #format: Intl.DateTimeFormat;
  readonly #periods = new Int32Array(SLOTS).fill(2 ** 31 - 1);
  /** For the period in each slot: when its offset changes, and from what to what. */
  readonly #changes = new Float64Array(SLOTS);
  readonly #before = new Int32Array(SLOTS);
  readonly #after = new Int32Array(SLOTS);

  constructor(name: string, format: Intl.DateTimeFormat) {
    this.name = name;
    this.#format = format;
  }

  offsetAt(seconds: number): number {
    const period = Math.floor(seconds / PERIOD);
    const slot = period & (SLOTS - 1);
    if (this.#periods[slot] !== period) this.#learn(period, slot);
    return seconds < this.#changes[slot] ? this.#before[slot] : this.#after[slot];
  }

  #learn(period: number, slot: number): void {
    let early = period * PERIOD;
    let late = early + PERIOD;
    const before = this.#ask(early);
    const after = this.#ask(late);
    while (before !== after && late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (this.#ask(middle) === before) early = middle;
      else late = middle;
    }
    this.#periods[slot] = period;
    this.#changes[slot] = late;
    this.#before[slot] = before;
    this.#after[slot] = after;
  }

  #ask(seconds: number): number {
    const parts = /GMT([+\-\u2212])(\d+):(\d+)(?::(\d+))?/.exec(this.#format.format(seconds * 1000));
    return parts ? secondsOf(parts[1], parts[2], parts[3], parts[4]) : 0;
  }
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, second: 'numeric', timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
}

function secondsOf(sign: string, hours: string, minutes: string, seconds = '0'): number {
  const size = +hours * 3600 + +minutes * 60 + +seconds;
  return sign === '+' ? size : -size;
}

function adviceOn(name: string): string {
  const known = Intl.supportedValuesOf('timeZone');
  const city = known.find((zone) => zone.toLowerCase().endsWith(`/${name.toLowerCase().replaceAll(' ', '_')}`));
  const nearest = suggest(city ?? name, known);
  return nearest.endsWith('?') ? nearest : 'give an IANA name such as "Europe/Berlin", or an offset such as "+05:30"';
}
