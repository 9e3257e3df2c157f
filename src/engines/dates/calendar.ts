// The proleptic Gregorian calendar in integers. Days count from 1970-01-01. Inside, years start in March,
// which puts the leap day last, and count from the year -400, which keeps every division positive.

export const SECONDS_PER_DAY = 86_400;

const DAYS_PER_400_YEARS = 146_097;
const DAYS_BEFORE_1970 = 719_468 + DAYS_PER_400_YEARS;

export function daysFrom(year: number, month: number, day: number): number {
  const years = year + (month > 2 ? 400 : 399);
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return years * 365 + leapDays + daysBefore(month > 2 ? month - 3 : month + 9) + day - 1 - DAYS_BEFORE_1970;
}

const daysBefore = (monthsSinceMarch: number): number => ((153 * monthsSinceMarch + 2) / 5) | 0;

export function daysInMonth(year: number, month: number): number {
  return month === 12 ? 31 : daysFrom(year, month + 1, 1) - daysFrom(year, month, 1);
}

export const daysInYear = (year: number): number => daysFrom(year + 1, 1, 1) - daysFrom(year, 1, 1);

/** From 1 for Monday to 7 for Sunday. */
export const weekdayOf = (days: number): number => (((days % 7) + 10) % 7) + 1;

/** The Monday of a year's first ISO week, which is the one with January 4 in it. */
function firstMondayOf(year: number): number {
  const fourth = daysFrom(year, 1, 4);
  return fourth - weekdayOf(fourth) + 1;
}

export const weeksInYear = (year: number): number => (firstMondayOf(year + 1) - firstMondayOf(year)) / 7;

/** The day of an ISO week date, such as 2020-W10-3. */
export const daysFromWeek = (year: number, week: number, weekday: number): number =>
  firstMondayOf(year) + (week - 1) * 7 + weekday - 1;

/** What calendar and clock show. One object is set again for each date. */
export class WallClock {
  days = 0;
  year = 1970;
  month = 1;
  day = 1;
  hour = 0;
  minute = 0;
  second = 0;
  /** Seconds ahead of UTC. */
  offset = 0;

  set(epochSeconds: number, offset: number): this {
    const days = Math.floor((epochSeconds + offset) / SECONDS_PER_DAY) | 0;
    const time = (epochSeconds + offset - days * SECONDS_PER_DAY) | 0;
    this.offset = offset;
    this.days = days;
    this.hour = (time / 3600) | 0;
    this.minute = ((time / 60) | 0) % 60;
    this.second = time % 60;

    const quarterDays = 4 * (days + DAYS_BEFORE_1970) + 3;
    const century = (quarterDays / DAYS_PER_400_YEARS) | 0;
    const inCentury = (quarterDays % DAYS_PER_400_YEARS) | 3;
    const dayOfYear = (inCentury % 1461) >> 2;
    const months = ((5 * dayOfYear + 2) / 153) | 0;
    this.year = century * 100 + ((inCentury / 1461) | 0) - (months < 10 ? 400 : 399);
    this.month = months < 10 ? months + 3 : months - 9;
    this.day = dayOfYear - daysBefore(months) + 1;
    return this;
  }

  get weekday(): number {
    return weekdayOf(this.days);
  }

  get dayOfYear(): number {
    return this.days - daysFrom(this.year, 1, 0);
  }

  get weekYear(): number {
    if (this.days < firstMondayOf(this.year)) return this.year - 1;
    return this.days < firstMondayOf(this.year + 1) ? this.year : this.year + 1;
  }

  get week(): number {
    return Math.floor((this.days - firstMondayOf(this.weekYear)) / 7) + 1;
  }
}
