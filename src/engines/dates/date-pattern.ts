import { SluiceError } from '../../core/error.js';
import { analyse, type Pattern } from '../regex/pattern.js';

/** Our own patterns repeat nothing without a bound, so they are spared the cost of guarding against a runaway. */
export const derivedPattern = (source: string): Pattern => ({ ...datePattern(new RegExp(source)), mayExplode: false });

/** Prepares a pattern whose first capture, or whole match, is a date. */
export function datePattern(regex: RegExp): Pattern {
  const pattern = analyse(regex, { everyMatch: true });
  if (pattern.captureCount === 0) return pattern;
  const withIndices = (plain: RegExp): RegExp => new RegExp(plain, `${plain.flags}d`);
  return { ...pattern, regex: withIndices(pattern.regex), partial: pattern.partial && withIndices(pattern.partial) };
}

/** Within the match: the first capture that took part, without the space around it. All, if there are no captures. */
export function spanOfDate(match: RegExpExecArray): [start: number, end: number] {
  if (match.length === 1) return [0, match[0].length];
  const group = match.findIndex((capture: string | undefined, index) => index > 0 && capture !== undefined);
  if (group < 0) return [0, 0];
  const capture = match[group];
  const start = match.indices![group]![0] - match.index + capture.length - capture.trimStart().length;
  const end = start + capture.trim().length;
  if (start >= 0 && end <= match[0].length) return [start, end];
  throw new SluiceError('OPTION', 'pattern captures text outside its match; move the capture out of the lookaround');
}
