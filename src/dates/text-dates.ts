import type { Converter, FileContext } from '../convert/converter.js';
import { SluiceError } from '../convert/error.js';
import { quote } from '../convert/wording.js';
import { analyse, type Pattern } from '../regex/pattern.js';
import { type Listener, Scanner } from '../regex/scanner.js';
import { EditedText } from '../text/edited-text.js';
import { type Place, Position } from '../text/position.js';
import type { Spelling } from '../text/spelling.js';
import { InvalidValues } from './invalid-values.js';
import type { DateJob } from './job.js';

/** Our own patterns repeat nothing without a bound, so they are spared the cost of guarding against a runaway. */
export const derivedPattern = (source: string): Pattern => ({ ...datePattern(new RegExp(source)), mayExplode: false });

/** Prepares a pattern whose first capture, or whole match, is a date. */
export function datePattern(regex: RegExp): Pattern {
  const pattern = analyse(regex, { everyMatch: true });
  if (pattern.captureCount === 0) return pattern;
  const withIndices = (plain: RegExp): RegExp => new RegExp(plain, `${plain.flags}d`);
  return { ...pattern, regex: withIndices(pattern.regex), partial: pattern.partial && withIndices(pattern.partial) };
}

/** Rewrites the dates that a pattern finds in text. It holds back only what may be the start of a match. */
export function textDates(job: DateJob, pattern: Pattern, file: FileContext, spelling: Spelling): Converter<Buffer> {
  const { rewriter, maxBuffer } = job;
  const edited = new EditedText(spelling, { asBytes: false });
  const invalid = new InvalidValues(job.onInvalid);
  let hasText = false;
  let hasFound = false;

  function convert(date: string, before: string): void {
    const outcome = rewriter.rewriteText(date);
    hasFound ||= outcome !== 'empty';
    if (outcome === 'done') return edited.replace(date, rewriter.text);
    edited.keep(date);
    if (outcome === 'empty') return;
    invalid.add(() => ({ shown: quote(date), place: after(scanner.place, before), advice: rewriter.adviceOn(date) }));
  }

  const listener: Listener = {
    between: (text) => edited.keep(text),
    match(match) {
      if (pattern.captureCount === 0) return convert(match[0], '');
      const [start, end] = spanOfDate(match);
      const before = match[0].slice(0, start);
      edited.keep(before);
      convert(match[0].slice(start, end), before);
      edited.keep(match[0].slice(end));
    },
    stretch: () => false,
  };
  const scanner = new Scanner(pattern, listener, { maxBuffer });

  return {
    write(bytes) {
      hasText = true;
      scanner.write(edited.read(bytes));
      return edited.take(false);
    },
    flush() {
      scanner.flush();
      invalid.report(file);
      if (hasText && !hasFound) {
        file.warn(new SluiceError('VALUE', 'found no dates in this text; set from, pattern or type to find them'));
      }
      return edited.take(true);
    },
  };
}

/** Within the match: the first capture that took part, without the space around it. */
function spanOfDate(match: RegExpExecArray): [start: number, end: number] {
  const group = match.findIndex((capture: string | undefined, index) => index > 0 && capture !== undefined);
  if (group < 0) return [0, 0];
  const capture = match[group];
  const start = match.indices![group]![0] - match.index + capture.length - capture.trimStart().length;
  const end = start + capture.trim().length;
  if (start >= 0 && end <= match[0].length) return [start, end];
  throw new SluiceError('OPTION', 'pattern captures text outside its match; move the capture out of the lookaround');
}

function after({ lineNumber, column }: Place, text: string): Place {
  const moved = new Position().advance(text).place;
  if (moved.lineNumber === 1) return { lineNumber, column: column + text.length };
  return { lineNumber: lineNumber + moved.lineNumber - 1, column: moved.column };
}
