import { MONTHS, WEEKDAYS as FROM_MONDAY } from '../../dates/english.js';

export { MONTHS };
export const WEEKDAYS = [FROM_MONDAY[6], ...FROM_MONDAY.slice(0, 6)];

/** The conversions that stand for several others. */
export const COMPOSITES: Partial<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};
