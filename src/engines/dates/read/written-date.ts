import { offsetNamed } from '../abbreviations.js';
import {
  daysFrom,
  daysFromWeek,
  daysInMonth,
  daysInYear,
  SECONDS_PER_DAY,
  weekdayOf,
  weeksInYear,
} from '../calendar.js';
import { integerIn, POWERS_OF_TEN } from '../digits.js';
import type { Moment } from '../moment.js';
import type { Years } from '../years.js';
import { instantOf, todayIn, type Zone } from '../zone.js';

/** What the input does not say about its dates. */
export interface Assumptions {
  zone: Zone;
  locale: string;
  year?: number;
}

/** What one date's text says. A part that makes no sense is NaN. */
export class WrittenDate {
  year?: number;
  month = 1;
  day = 1;
  dayOfYear?: number;
  week?: number;
  weekday?: number;
  hour?: number;
  /** 0 before noon and 12 after, on a 12-hour clock. */
  meridiem?: number;
  minute = 0;
  second = 0;
  /** The digits after the point. */
  fraction = '';
  offset?: number;
  /** Such as `CET`. If the assumed zone has no meaning for it, `offset` counts. */
  abbreviation?: string;
  zone?: Zone;

  /** Returns whether there is such a date. */
  fill(moment: Moment, assumed: Assumptions): boolean {
    const years = this.year === undefined && this.dayOfYear === undefined ? moment.years : undefined;
    const year = this.year ?? years?.of(this.month, this.day) ?? assumed.year ?? this.#latestYear(assumed.zone, years);
    const days = this.#dayIn(year);
    const local = days * SECONDS_PER_DAY + this.#time();
    if (Number.isNaN(local) || (this.weekday !== undefined && this.weekday !== weekdayOf(days))) return false;
    const digits = this.fraction.slice(0, 9);
    moment.precision = digits.length;
    moment.nanoseconds = integerIn(digits) * POWERS_OF_TEN[9 - digits.length];
    moment.isDay = this.hour === undefined;
    moment.hasOffset = (this.offset ?? this.abbreviation ?? this.zone) !== undefined;
    moment.seconds = moment.isDay ? local : this.#instant(local, assumed.zone);
    if (Number.isNaN(moment.seconds)) return false;
    years?.add(year, this.month, this.day, days);
    return true;
  }

  #instant(local: number, assumed: Zone): number {
    if (this.abbreviation !== undefined) {
      const offset = offsetNamed(this.abbreviation, local, this.zone ?? assumed);
      return local - (Number.isNaN(offset) ? (this.offset ?? NaN) : offset);
    }
    return this.offset === undefined ? instantOf(local, this.zone ?? assumed) : local - this.offset;
  }

  #dayIn(year: number): number {
    if (this.week !== undefined) {
      return daysFromWeek(year, within(this.week, 1, weeksInYear(year)), this.weekday ?? 1);
    }
    if (this.dayOfYear !== undefined) {
      return daysFrom(year, 1, 0) + within(this.dayOfYear, 1, daysInYear(year));
    }
    if (Number.isNaN(within(this.month, 1, 12) + within(year, 0, 9999))) return NaN;
    return daysFrom(year, this.month, 0) + within(this.day, 1, daysInMonth(year, this.month));
  }

  /** All of today counts as past, so a clock that runs a little ahead does not lose a year. */
  #latestYear(zone: Zone, years?: Years): number {
    const { year: thisYear, days: today } = todayIn(zone);
    for (let year = thisYear; year >= thisYear - MOST_YEARS_BETWEEN_LEAP_DAYS; year--) {
      if (!(this.#dayIn(year) <= today)) continue;
      years?.startFrom(today);
      return year;
    }
    return NaN;
  }

  #time(): number {
    const { hour = 0, meridiem, minute, second } = this;
    const hours = meridiem === undefined ? hour : (within(hour, 1, 12) % 12) + meridiem;
    const time = hours * 3600 + within(minute, 0, 59) * 60 + within(second, 0, 59);
    return within(
      time,
      0,
      time === SECONDS_PER_DAY && Number(this.fraction) > 0 ? SECONDS_PER_DAY - 1 : SECONDS_PER_DAY,
    );
  }
}

const MOST_YEARS_BETWEEN_LEAP_DAYS = 8;

const within = (value: number, least: number, most: number): number => (value >= least && value <= most ? value : NaN);
