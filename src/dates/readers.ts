import { quote } from '../convert/wording.js';
import { skipDigits } from './digits.js';
import type { DateReader } from './moment.js';
import { epochReader } from './read-epoch.js';
import { isoReader } from './read-iso.js';
import type { Zone } from './zone.js';

/** For each value of `from`, what makes its reader from the zone of times that state no offset. */
export const READERS = {
  auto: autoReader,
  unix: () => epochReader(0),
  'unix-ms': () => epochReader(3),
  'unix-us': () => epochReader(6),
  'unix-ns': () => epochReader(9),
  iso: isoReader,
} satisfies Record<string, (zone: Zone) => DateReader>;

export type InputForm = keyof typeof READERS;

function autoReader(zone: Zone): DateReader {
  const epoch = epochReader();
  const iso = isoReader(zone);
  // `20200304` is ISO 8601 as well, but only `from` can say that it is meant so.
  return (bytes, start, end, moment) =>
    epoch(bytes, start, end, moment) || (skipDigits(bytes, start, end) < end && iso(bytes, start, end, moment));
}

/** What to tell someone whose text was not read as a date, if there is more to say than that. */
export function adviceOn(text: string, from: InputForm): string | undefined {
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  if (from !== 'auto') {
    const setting = `from is ${quote(from)}`;
    return isNumber && from !== 'iso' ? `${setting}, which puts it outside the years 0 to 9999` : setting;
  }
  if (isNumber) return 'its size does not tell its unit, so set from';
  if (/^\d{4}-\d\d-\d\d/.test(text)) return 'it is not a valid day or time in ISO 8601';
  return /\d/.test(text) ? 'from is "auto", which reads ISO 8601 and epochs, and never guesses' : undefined;
}
