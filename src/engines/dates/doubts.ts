import type { FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import type { Place } from '../../core/text/position.js';
import { decode } from '../../core/text/utf8.js';
import { quote } from '../../core/wording.js';
import type { Moment } from './moment.js';
import { BESIDE_TIME, OFFSET_AFTER_UTC, POSSIBLE_MERIDIEM, POSSIBLE_OFFSET } from './read/text-patterns.js';
import { Years } from './years.js';

/** A piece of a text, for a message. */
export interface Found {
  text: string;
  place: Place;
}

const besideTime = new RegExp(BESIDE_TIME, 'y');
const possibleOffset = new RegExp(POSSIBLE_OFFSET, 'y');
const possibleMeridiem = new RegExp(POSSIBLE_MERIDIEM, 'y');
const offsetAfterUtc = new RegExp(OFFSET_AFTER_UTC, 'y');

function at(regex: RegExp, text: string, index: number): string | undefined {
  regex.lastIndex = index;
  return regex.exec(text)?.[0];
}

/** The `PM` or zone at `index`, if the time that ends there was read without it. */
export function unreadSuffix({ isDay, hasOffset }: Moment, text: string, index: number): string | undefined {
  return isDay || hasOffset ? undefined : at(besideTime, text, index);
}

/** Gathers what may be wrong or missing in the conversion of one text, for one warning of each kind. */
export class Doubts {
  readonly years = new Years();
  leftCount = 0;
  firstLeft?: Found;
  readonly #warnings = new Map<string, SluiceError>();

  /** `mayBeCsv` is for input whose type nothing tells. */
  constructor(private readonly mayBeCsv: boolean) {}

  /** Hears of text that looks like a date and stays as it is. Only the first is ever described. */
  leave(describe: () => Found): void {
    this.firstLeft ??= describe();
    this.leftCount++;
  }

  /** Hears of a date that was read, and which ends at `index`. `text` goes on for a few words, or to the line's end. */
  check(moment: Moment, text: string, index: number, describe: () => Found): void {
    const { doubt } = this.years;
    if (doubt) this.#add('year', describe, (date) => `the year of ${date} is a guess: ${doubt}`);
    if (moment.isDay) return;
    const offset = at(moment.hasOffset ? offsetAfterUtc : possibleOffset, text, index);
    if (offset) {
      const advice = 'if it is one, set from to a format that ends in ZZ or %z';
      this.#add('offset', describe, (date) => `${shown(offset)} after ${date} was not read as an offset; ${advice}`);
    }
    const meridiem = at(possibleMeridiem, text, index);
    if (meridiem) {
      const advice = 'if it means that, set from to a format with a or %p, and locale to its language';
      this.#add('half', describe, (date) => `${shown(meridiem)} after ${date} was not read as AM or PM; ${advice}`);
    }
    if (this.mayBeCsv && !moment.hasOffset && moment.precision > 0 && endsWithCell(text, index)) {
      const advice = 'if this is CSV, set fields, and if not, set type to "text"';
      this.#add('csv', describe, (date) => `the end of ${date} was read as a fraction of a second; ${advice}`);
    }
  }

  /** `adviceOn` says how to convert what was left. */
  report(file: FileContext, adviceOn: (text: string) => string): void {
    for (const warning of this.#warnings.values()) file.warn(warning);
    if (!this.firstLeft) return;
    const { text, place } = this.firstLeft;
    const count = this.leftCount;
    const left = count === 1 ? '1 value that looks like a date:' : `${count} values that look like dates, first`;
    file.warn(new SluiceError('VALUE', `left ${left} ${quote(text)}; ${adviceOn(text)}`, place));
  }

  #add(kind: string, describe: () => Found, reasonFor: (date: string) => string): void {
    if (this.#warnings.has(kind)) return;
    const { text, place } = describe();
    this.#warnings.set(kind, new SluiceError('VALUE', reasonFor(quote(text)), place));
  }
}

/** Without what leads up to it. A log's text is its bytes as Latin-1. */
function shown(suffix: string): string {
  const text = /[^\0-\xff]/.test(suffix) ? suffix : decode(Buffer.from(suffix, 'latin1'));
  return text.replace(/^(?:,\d*)?\s*[[(]?/, '').replace(/\]$/, '');
}

const cellAsFraction = /(?<=:\d\d,\d{1,9})(?:,|$)/y;
const endsWithCell = (text: string, index: number): boolean => at(cellAsFraction, text, index) !== undefined;
