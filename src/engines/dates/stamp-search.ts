import type { DateReader } from './moment.js';
import { epochReader } from './read/epoch.js';
import type { InputForm } from './read/forms.js';
import { capturing, looseSourceOf, type MatchReader, matchReaderOf, type Piece } from './read/pieces.js';
import { stamps } from './read/stamps.js';
import { ANY_TIMESTAMP } from './read/text-patterns.js';
import type { Assumptions } from './read/written-date.js';

const { raw } = String;

/** A form of timestamp, ready to be searched for. It is read from its match, or else from its bytes. */
export interface LogForm {
  regex: RegExp;
  readMatch?: MatchReader;
  read?: DateReader;
}

/** A timestamp in a line. One without a form only looks like one. */
export interface Candidate {
  match: RegExpExecArray;
  form?: LogForm;
}

const END = raw`(?!\d|[.:+]\d)`;

/** What is a timestamp only at the start of a line: `081109 203615`, `[10.30 16:49:06]`, or a time without a day. */
const LEADING = raw`(?<=^[[(]?)(?:\d{6}(?:\d\d)?[ _-]\d{6}|20\d{12}|1(?:\d{3}){3,6}(?![\w-])|(?:\d{4} |\d\d?[./-]\d\d?\.? )?\d\d?:\d\d:\d\d(?:[.,]\d{1,9})?)(?!\d)`;

/** Nothing but punctuation or a colour comes before it. */
const AT_START = raw`(?<=^(?:\W{0,4}|\x1b\[[\d;]{1,12}m))`;
const AFTER_KEY = raw`(?<=(?:\b(?:ts|t|time|timestamp)"?[=:] ?"?|audit\())`;

/** Further into a line, only a number from 2001 to 2033 is taken for a time. */
const EPOCH = [
  raw`(?:${AT_START}(?!20\d\d[01]\d[0-3]\d)[1-9]\d{8,9}|(?:${AFTER_KEY}|(?<=[\s[(|,;]))1\d{9})`,
  raw`(?:\d{3}){0,3}(?:\.\d{1,9})?(?!\w|[.-]\w)`,
].join('');

/** Every form but the epoch has this, and a port or a place in code mostly does not. */
const CLOCK = /:\d\d(?<=(?<!\d)\d\d?:\d\d)(?!\d)|T\d{6}/;

const isHour = ({ gives }: Piece): boolean => gives === 'hour';

const marked = new RegExp(`${AT_START}|${AFTER_KEY}`, 'y');

/** Whether an epoch's place says that it is a time, and not a size or an ID. */
export function isMarked({ input, index }: RegExpExecArray): boolean {
  marked.lastIndex = index;
  return marked.test(input);
}

export function search(regex: RegExp, line: string, from: number): RegExpExecArray | null {
  regex.lastIndex = from;
  return regex.exec(line);
}

/** Whether a line has a timestamp in a form other than the epoch. */
export const holds = ({ regex }: LogForm, line: string, from: number): boolean =>
  CLOCK.test(line) && search(regex, line, from) !== null;

/** Finds timestamps in lines. All files share one. */
export class StampSearch {
  readonly epoch: LogForm = { regex: new RegExp(EPOCH, 'g'), read: epochReader() };
  /** The other forms that `from` lists. */
  readonly listed?: LogForm;
  /** An outline is loose and ends at the hour. It compiles quickly, and most forms are never needed. */
  readonly #forms: (LogForm & { outline: RegExp })[];
  readonly #lookalike = new RegExp(`${ANY_TIMESTAMP}|${LEADING}`, 'g');

  constructor(assumed: Assumptions, listed?: InputForm) {
    this.listed = listed && { regex: new RegExp(listed.pattern, 'g'), read: listed.read };
    this.#forms = stamps().map(({ guard, pieces }) => ({
      regex: new RegExp(guard + capturing(pieces) + END, 'g'),
      outline: new RegExp(guard + looseSourceOf(pieces.slice(0, pieces.findIndex(isHour) + 1)), 'g'),
      readMatch: matchReaderOf(pieces, assumed),
    }));
  }

  /** The first timestamp that is not an epoch. Of two that overlap, one in a known form wins, and `likeliest` first. */
  firstWritten(line: string, from: number, likeliest?: LogForm): Candidate | undefined {
    const usual = likeliest && search(likeliest.regex, line, from);
    if (usual && !mayHoldTime(line, from, usual.index)) return { match: usual, form: likeliest };
    if (!/\d:\d|\d{6}|\d\.\d\d\.\d/.test(line)) return undefined;
    let first: Candidate | undefined = usual ? { match: usual, form: likeliest } : undefined;
    for (const form of CLOCK.test(line) ? this.#forms : []) {
      if (first?.match.index === from) break;
      const outline = form !== likeliest && search(form.outline, line, from);
      if (!outline || (first && outline.index >= first.match.index)) continue;
      const match = search(form.regex, line, from);
      if (match && (!first || match.index < first.match.index)) first = { match, form };
    }
    if (first?.match.index === from) return first;
    const match = search(this.#lookalike, line, from);
    return match && (!first || match.index + match[0].length <= first.match.index) ? { match } : first;
  }
}

/** A quick test that spares most lines the search for every form. */
function mayHoldTime(line: string, start: number, end: number): boolean {
  if (end - start < 8) return false;
  let digits = 0;
  for (let at = start; at < end; at++) {
    const code = line.charCodeAt(at);
    if (code >= 0x30 && code <= 0x39) {
      if (++digits === 6 || (at > 1 && line.charCodeAt(at - 1) === 0x3a && /\d/.test(line[at - 2]))) return true;
    } else digits = 0;
  }
  return false;
}
