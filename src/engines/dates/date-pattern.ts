import { SluiceError } from '../../core/error.js';
import { analyse, type Pattern } from '../regex/pattern.js';
import type { InputForm } from './read/forms.js';
import { ANY_TIMESTAMP, LEADING_EPOCH } from './read/text-patterns.js';

/** The last capture of every pattern: enough of the line's rest to show a zone or a time that follows a date. */
const FOLLOWING = String.raw`(?=([^\n\r]{0,24}))`;

/**
 * Captures a date, or else text that is like the form's dates, or else like any timestamp. Those two take up only
 * one character, so that they hide no date that starts inside them.
 */
export function derivedPattern({ pattern, lookalike, isNumber }: InputForm): Pattern {
  const others = String.raw`(?=(${lookalike})${isNumber ? '' : `|(${ANY_TIMESTAMP}|${LEADING_EPOCH})`})\w`;
  const regex = new RegExp(`(?:(${pattern})|${others})${FOLLOWING}`, 'm');
  // It repeats nothing without a bound, so it is spared the cost of guarding against a runaway.
  return { ...analyse(regex, { everyMatch: true }), mayExplode: false };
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
