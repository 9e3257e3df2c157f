import { SluiceError } from '../convert/error.js';
import { quote, suggest } from '../convert/wording.js';
import { skipDigits } from './digits.js';
import { apache, MAIL_COMMENT, rfc2822, syslog, ZONE_WORD } from './log-forms.js';
import type { DateReader } from './moment.js';
import { type Piece, readerOf } from './pieces.js';
import { epochReader, type Scale } from './read-epoch.js';
import { excelReader } from './read-excel.js';
import { formatPieces } from './read-format.js';
import { isoReader } from './read-iso.js';
import { ISO_PATTERN, numberPattern, writtenPattern } from './text-patterns.js';
import type { Assumptions } from './written-date.js';

/** A way to spell dates. */
export interface InputForm {
  read: DateReader;
  /** A regex without captures, which finds such dates in text. */
  pattern: string;
  lacksYear?: boolean;
}

const NAMED_FORMS: Record<string, (assumed: Assumptions) => InputForm> = {
  auto,
  unix: () => epoch(0),
  'unix-ms': () => epoch(3),
  'unix-us': () => epoch(6),
  'unix-ns': () => epoch(9),
  excel: ({ zone }) => ({ read: excelReader(zone), pattern: numberPattern(5, 5) }),
  iso: ({ zone }) => ({ read: isoReader(zone), pattern: ISO_PATTERN }),
  rfc2822: mail,
  apache: (assumed) => written(apache(), assumed),
  syslog: (assumed) => written(syslog(), assumed),
};

/** Compiles a value of `from`. */
export function inputForm(from: string, assumed: Assumptions): InputForm {
  if (Object.hasOwn(NAMED_FORMS, from)) return NAMED_FORMS[from](assumed);
  if (from === 'X' || from === '%s') return epoch(0);
  if (from === 'x') return epoch(3);
  try {
    return written(formatPieces(from, assumed.locale), assumed);
  } catch (error) {
    if (!/^[\w-]+$/.test(from) || /yy|dd/i.test(from)) throw error;
    const advice = suggest(from, Object.keys(NAMED_FORMS));
    throw new SluiceError('OPTION', `from ${quote(from)} is neither a format nor a known name; ${advice}`);
  }
}

const epoch = (scale: Scale): InputForm => ({ read: epochReader(scale), pattern: numberPattern(9 + scale) });

function written(pieces: Piece[], assumed: Assumptions): InputForm {
  const lacksYear = !pieces.some(({ gives }) => gives === 'year');
  return { read: readerOf(pieces, assumed), pattern: writtenPattern(pieces), lacksYear };
}

function mail(assumed: Assumptions): InputForm {
  const pieces = rfc2822();
  return { read: readerOf([...pieces, MAIL_COMMENT], assumed), pattern: writtenPattern(pieces) };
}

function auto(assumed: Assumptions): InputForm {
  const number = epochReader();
  const iso = isoReader(assumed.zone);
  const others = [mail(assumed), written(apache(), assumed)];
  return {
    read(bytes, start, end, moment) {
      if (number(bytes, start, end, moment)) return true;
      // `20200304` is ISO 8601 as well, but only `from` can say that it is meant so.
      if (skipDigits(bytes, start, end) === end) return false;
      return iso(bytes, start, end, moment) || others.some(({ read }) => read(bytes, start, end, moment));
    },
    pattern: [ISO_PATTERN, ...others.map(({ pattern }) => pattern)].join('|'),
  };
}

/** What to tell someone whose text was not read as a date, if there is more to say than that. */
export function adviceOn(text: string, from: string): string | undefined {
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  if (from !== 'auto') {
    const setting = `from is ${quote(from)}`;
    return isNumber && from.startsWith('unix') ? `${setting}, which puts it outside the years 0 to 9999` : setting;
  }
  if (isNumber) return 'its size does not tell its unit, so set from';
  const [zone] = new RegExp(`${ZONE_WORD}$`).exec(text) ?? [];
  if (zone)
    return `${zone} does not tell an offset; set fromZone, and a format in from that has '${zone}' as plain text`;
  if (/^\d{4}-\d\d-\d\d/.test(text)) return 'it is not a valid day or time in ISO 8601; for another form, set from';
  return /\d/.test(text) ? 'from is "auto", which never guesses; set it to a format such as "dd/MM/yyyy"' : undefined;
}
