import { skipDigits } from '../digits.js';
import { asFormat } from '../formats/mistakes.js';
import type { DateReader } from '../moment.js';
import { dotNetReader, epochReader, type Scale } from './epoch.js';
import { excelReader } from './excel.js';
import { formatPieces } from './format.js';
import { isoReader } from './iso.js';
import { apache, MAIL_COMMENT, rfc2822, syslog, withZoneName } from './log-forms.js';
import { type Piece, readerOf } from './pieces.js';
import { stamps } from './stamps.js';
import {
  EPOCH_LOOKALIKE,
  firstThatFits,
  ISO_LOOKALIKE,
  ISO_PATTERN,
  lookalikePattern,
  numberPattern,
  USUAL_START,
  writtenPattern,
} from './text-patterns.js';
import type { Assumptions } from './written-date.js';

/** A way to spell dates. */
export interface InputForm {
  read: DateReader;
  /** A regex without captures, which finds such dates in text. */
  pattern: string;
  /** For what `pattern` finds, if that is not `read`. */
  readFound?: DateReader;
  /** A regex without captures for text that is nearly such a date. */
  lookalike: string;
  /** A short regex for how such dates and any timestamps start, which spares the search most places. */
  start?: string;
  lacksYear?: boolean;
  isNumber?: boolean;
}

const NAMED_FORMS: Record<string, (assumed: Assumptions) => InputForm> = {
  auto: (assumed) => auto(assumed, false),
  unix: () => epoch(0),
  'unix-ms': () => epoch(3),
  'unix-us': () => epoch(6),
  'unix-ns': () => epoch(9),
  excel: ({ zone }) => ({ read: excelReader(zone), pattern: numberPattern(5, 5), lookalike: '[]', isNumber: true }),
  iso,
  rfc2822: mail,
  apache: (assumed) => written(apache(), assumed),
  syslog: (assumed) => written(syslog(), assumed),
  // For fields, and what `pattern` captures. In other text, see log-dates.ts.
  log: (assumed) => auto(assumed, true),
};

/** Compiles the values of `from`. The first that fits a date reads it. */
export function inputForm(from: readonly string[], assumed: Assumptions): InputForm {
  const forms = from.map((name) => singleForm(name, assumed));
  if (forms.length === 1) return forms[0];
  return {
    read: anyOf(forms.map(({ read }) => read)),
    readFound: anyOf(forms.map(({ read, readFound = read }) => readFound)),
    pattern: firstThatFits(forms.map(({ pattern }) => pattern)),
    lookalike: forms.map(({ lookalike }) => lookalike).join('|'),
    lacksYear: forms.some(({ lacksYear }) => lacksYear),
    isNumber: forms.every(({ isNumber }) => isNumber),
  };
}

function singleForm(from: string, assumed: Assumptions): InputForm {
  if (Object.hasOwn(NAMED_FORMS, from)) return NAMED_FORMS[from](assumed);
  if (from === 'X' || from === '%s') return epoch(0);
  if (from === 'x') return epoch(3);
  const pieces = asFormat('from', from, Object.keys(NAMED_FORMS), () => formatPieces(from, assumed.locale));
  return written(pieces, assumed);
}

function anyOf(readers: DateReader[]): DateReader {
  return (bytes, start, end, moment) => readers.some((read) => read(bytes, start, end, moment));
}

function epoch(scale: Scale): InputForm {
  return { read: epochReader(scale), pattern: numberPattern(9 + scale), lookalike: EPOCH_LOOKALIKE, isNumber: true };
}

function iso({ zone }: Assumptions): InputForm {
  return { read: isoReader(zone), pattern: ISO_PATTERN, lookalike: ISO_LOOKALIKE };
}

const hasYear = (pieces: Piece[]): boolean => pieces.some(({ gives }) => gives === 'year');

function written(bare: Piece[], assumed: Assumptions): InputForm {
  const pieces = withZoneName(bare);
  const [pattern, lookalike] = [writtenPattern(pieces), lookalikePattern(bare)];
  return { read: readerOf(pieces, assumed), pattern, lookalike, lacksYear: !hasYear(pieces) };
}

function mail(assumed: Assumptions): InputForm {
  const pieces = rfc2822();
  return { ...written(pieces, assumed), read: readerOf([...pieces, MAIL_COMMENT], assumed) };
}

function auto(assumed: Assumptions, lacksYear: boolean): InputForm {
  const number = epochReader();
  const inText = [iso(assumed), mail(assumed), written(apache(), assumed)];
  const readFound = anyOf(inText.map(({ read }) => read));
  // Most runs never need these.
  let readOther: DateReader | undefined;
  const otherReader = (): DateReader => {
    const forms = stamps().flatMap(({ pieces, day }) => (day ? [pieces, day] : [pieces]));
    const readers = forms.filter((pieces) => lacksYear || hasYear(pieces)).map((pieces) => readerOf(pieces, assumed));
    return anyOf([dotNetReader(), ...readers]);
  };
  const [{ read: readIso }] = inText;
  return {
    read(bytes, start, end, moment) {
      if (number(bytes, start, end, moment)) return true;
      // `20200304` is ISO 8601 as well, but only `from` can say that it is meant so.
      if (skipDigits(bytes, start, end) === end) return false;
      if (readIso(bytes, start, end, moment) || readFound(bytes, start, end, moment)) return true;
      return (readOther ??= otherReader())(bytes, start, end, moment);
    },
    readFound,
    pattern: inText.map(({ pattern }) => pattern).join('|'),
    lookalike: ISO_LOOKALIKE,
    start: USUAL_START,
    lacksYear,
  };
}
