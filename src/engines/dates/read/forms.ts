import { skipDigits } from '../digits.js';
import { asFormat } from '../formats/mistakes.js';
import type { DateReader } from '../moment.js';
import { epochReader, type Scale } from './epoch.js';
import { excelReader } from './excel.js';
import { formatPieces } from './format.js';
import { isoReader } from './iso.js';
import { apache, MAIL_COMMENT, rfc2822, syslog } from './log-forms.js';
import { type Piece, readerOf } from './pieces.js';
import { formatPattern, ISO_PATTERN, numberPattern, writtenPattern } from './text-patterns.js';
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
  const pieces = asFormat('from', from, Object.keys(NAMED_FORMS), () => formatPieces(from, assumed.locale));
  return written(pieces, assumed, formatPattern(pieces));
}

const epoch = (scale: Scale): InputForm => ({ read: epochReader(scale), pattern: numberPattern(9 + scale) });

function written(pieces: Piece[], assumed: Assumptions, pattern = writtenPattern(pieces)): InputForm {
  const lacksYear = !pieces.some(({ gives }) => gives === 'year');
  return { read: readerOf(pieces, assumed), pattern, lacksYear };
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
