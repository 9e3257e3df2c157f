import { SluiceError } from '../../core/error.js';
import { Barriers } from '../regex/barriers.js';
import { analyse, type Pattern } from '../regex/pattern.js';
import { ANY } from '../regex/syntax.js';
import { ANY_TIMESTAMP, LEADING_EPOCH } from './read/text-patterns.js';
import type { Rewriter } from './rewriter.js';

/** The last capture of every pattern: enough of the line's rest to show a zone or a time that follows a date. */
const FOLLOWING = String.raw`(?=([^\n\r]{0,24}))`;

/** More than a named form or a lookalike reads, with what follows it. Each character of a format may add some. */
const AHEAD = 192;
const AHEAD_PER_CHARACTER = 8;
const BEHIND = 16;

/**
 * Captures a date, or else text that is like the form's dates, or else like any timestamp. Those two take up only
 * one character, so that they hide no date that starts inside them.
 * Its traits are known, and to analyse so long a regex would take longer than most jobs do.
 */
export function derivedPattern({ form, from }: Rewriter): Pattern {
  const { pattern, lookalike, isNumber, start } = form;
  const timestamp = isNumber ? '' : String.raw`|(?=[\dA-Z])(${ANY_TIMESTAMP}|${LEADING_EPOCH})`;
  const source = String.raw`(?:(${pattern})|(?=(${lookalike})${timestamp})\w)${FOLLOWING}`;
  // Only a format's own text can have a line end.
  const barriers = new Barriers(/[\n\r]/.test(pattern) ? ANY : String.raw`[^\n\r]`, '');
  return {
    regex: new RegExp(start ? `(?=${start})${source}` : source, 'gm'),
    // Whatever starts within reach of the end of an unfinished line waits for more.
    partial: new RegExp(`${ANY}+`, 'g'),
    firstOnly: false,
    unicode: false,
    captureCount: isNumber ? 3 : 4,
    groupNames: [],
    ahead: { reach: AHEAD + AHEAD_PER_CHARACTER * from.join().length, barriers },
    behind: { reach: BEHIND, barriers },
    isPlainSearch: true,
    edges: barriers,
    isAsciiOnly: false,
    mayExplode: false,
  };
}

/** Prepares a pattern whose first capture, or whole match, is a date. */
export function datePattern({ source, flags }: RegExp): Pattern {
  const pattern = analyse(new RegExp(`(?:${source})${FOLLOWING}`, flags), { everyMatch: true });
  if (pattern.captureCount === 1) return pattern;
  const withIndices = (plain?: RegExp): RegExp | undefined => plain && new RegExp(plain, `${plain.flags}d`);
  const { regex, narrow, partial } = pattern;
  return { ...pattern, regex: withIndices(regex)!, narrow: withIndices(narrow), partial: withIndices(partial) };
}

/** Within the match: the first capture that took part, without the space around it. All, if there are no captures. */
export function spanOfDate(match: RegExpExecArray): [start: number, end: number] {
  if (match.length === 2) return [0, match[0].length];
  const group = match.findIndex((capture: string | undefined, index) => index > 0 && capture !== undefined);
  if (group === match.length - 1) return [0, 0];
  const capture = match[group];
  const start = match.indices![group]![0] - match.index + capture.length - capture.trimStart().length;
  const end = start + capture.trim().length;
  if (start >= 0 && end <= match[0].length) return [start, end];
  throw new SluiceError('OPTION', 'pattern captures text outside its match; move the capture out of the lookaround');
}
