/** Days in a year of months with 31 days each, which is exact enough to compare gaps. */
const YEAR = 12 * 31;
/** Lines may be out of order by this many days. */
const OVERLAP = 7;
const QUARTER = YEAR / 4;

/** Follows the year through a text whose dates have none. */
export class Years {
  /** Why a date's year is a guess, from the first such date on. */
  doubt?: string;
  #year?: number;
  #place = 0;
  #hasMovedOn = false;
  #today?: number;

  /** Hears that the first date's year is only the latest that does not put it after today, in days since 1970. */
  startFrom(today: number): void {
    this.#today = today;
  }

  /** The year of the next date, unless it is the first. */
  of(month: number, day: number): number | undefined {
    if (this.#year === undefined) return undefined;
    const step = placeOf(month, day) - this.#place;
    return this.#year + (step < -YEAR / 2 ? 1 : step >= YEAR - OVERLAP ? -1 : 0);
  }

  /** Hears of each date that was read. */
  add(year: number, month: number, day: number, days: number): void {
    const place = placeOf(month, day);
    if (this.#year !== undefined) {
      const step = (year - this.#year) * YEAR + place - this.#place;
      const isUsual =
        year === this.#year ? step > -31 && step < YEAR - 62 : year > this.#year ? step <= QUARTER : this.#hasMovedOn;
      if (!isUsual) this.doubt = `it is out of order or follows a long gap, and was put in ${year}`;
      this.#hasMovedOn ||= year > this.#year;
    }
    if (this.#today !== undefined && (days > this.#today + 1 || days < this.#today - YEAR)) {
      this.doubt = `it was put in ${year}, ${days > this.#today ? 'after today' : 'over a year ago'}; set year`;
    }
    this.#year = year;
    this.#place = place;
  }
}

const placeOf = (month: number, day: number): number => month * 31 + day;
