import { SluiceError } from '../../../core/error.js';
import { quote, suggest } from '../../../core/wording.js';
import type { Segment } from './parts.js';

export const MONTH_OR_MINUTE = 'MM and %m are the month, mm and %M the minute';

export function refuseToken(format: string, token: string, advice: string): never {
  throw new SluiceError('OPTION', `the format ${quote(format)} has ${quote(token)}: ${advice}`);
}

/** Compiles a value that is none of an option's `names`. If that fails, it may have been meant as one of them. */
export function asFormat<Result>(option: string, value: string, names: string[], compile: () => Result): Result {
  try {
    return compile();
  } catch (error) {
    if (!/^[\w-]+$/.test(value) || /([ymdhsft])\1/i.test(value)) throw error;
    const advice = suggest(value, names);
    throw new SluiceError('OPTION', `${option} ${quote(value)} is neither a format nor a known name; ${advice}`);
  }
}

const YEAR_OR_DAY = /^(y+|d+|%.?[Yyde])$/;
const MONTH = /^(MM?|%.?m)$/;
const HOUR = /^([Hh]+|%.?[HIkl])$/;
const MINUTE = /^(mm?|%.?M)$/;
const SECOND = /^(ss?|%.?S)$/;

/** `yyyy-mm-dd` and `HH:MM` would write what looks like a date, and is wrong. */
export function refuseMixUps(format: string, segments: Segment[]): void {
  const tokens = segments.filter(({ token, text }) => token !== undefined || text === ':').map(({ text }) => text);
  tokens.forEach((token, index) => {
    const before = tokens.slice(0, index).findLast((text) => text !== ':') ?? '';
    const after = tokens.slice(index + 1).find((text) => text !== ':') ?? '';
    const isInTime = HOUR.test(before) || SECOND.test(after);
    const isMinuteInDate = MINUTE.test(token) && !isInTime && (YEAR_OR_DAY.test(before) || YEAR_OR_DAY.test(after));
    const isMonthInTime = MONTH.test(token) && HOUR.test(before) && tokens[index - 1] === ':';
    if (isMinuteInDate || isMonthInTime) refuseToken(format, token, MONTH_OR_MINUTE);
  });
}
