import { chain, CHUNK_SIZE, type Converter, type FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { EditedText } from '../../core/text/edited-text.js';
import { Spelling } from '../../core/text/spelling.js';
import { type LineListener, LineScanner } from './line-scanner.js';
import { regexFor } from './narrow.js';
import type { Pattern } from './pattern.js';
import { LONGEST_SKIPPED_LINE, Prefilter } from './prefilter.js';
import type { Replacement } from './replacement.js';
import { type Listener, Scanner } from './scanner.js';

export interface Rule {
  pattern: Pattern;
  replacement: Replacement;
}

export interface Substitution {
  /** Each sees the result of the one before. */
  rules: Rule[];
  lines: boolean;
  mustMatch: boolean;
  /** Whether to report the number of `replacements`. To count them takes a second search. */
  reports: boolean;
  maxBuffer: number;
  /** The user has set `maxBuffer`, so the error for it is likely enough to count lines for. */
  isLimited: boolean;
}

/** The engine behind `replace`. */
export function replacer(substitution: Substitution, file: FileContext, spelling: Spelling): Converter<Buffer> {
  const total = { count: 0 };
  const all = chain(
    substitution.rules.map((rule, index) =>
      applying(rule, substitution, file, index === 0 ? spelling : new Spelling(spelling.stated), total),
    ),
  ) as Converter<Buffer>;
  return {
    write: (bytes) => all.write(bytes),
    flush() {
      const rest = all.flush();
      if (substitution.mustMatch && total.count === 0) throw noMatch();
      if (substitution.reports && total.count > 0) file.report?.('replacements', total.count);
      return rest;
    },
  };
}

function applying(
  { pattern, replacement }: Rule,
  { lines, mustMatch, reports, maxBuffer, isLimited }: Substitution,
  file: FileContext,
  spelling: Spelling,
  total: { count: number },
): Converter<Buffer> {
  const { template, adds, needsWholeText } = replacement;
  const { editLog, size = Infinity } = file;
  const addsAscii = adds !== undefined && /^[\0-\x7f]*$/.test(adds);
  const addsLines = lines && (adds?.includes('\n') ?? true);
  const asBytes = pattern.isAsciiOnly && addsAscii && !needsWholeText && !editLog;
  const edited = new EditedText(spelling, { asBytes, allocate: file.allocate });
  const self = adds === undefined ? { file: file.vinyl() } : undefined;

  function keep(text: string): void {
    edited.keep(text);
    editLog?.keep(text.length);
  }

  const listener: Listener & LineListener = {
    between: keep,
    lineEnd: keep,
    match(match, offset) {
      total.count++;
      let text = replacement.for(match, offset, self);
      if (addsLines) text = text.replace(/(?<!\r)\n/g, (scanner as LineScanner).lineEnd);
      edited.replace(match[0], text);
      editLog?.replace(match[0], text);
    },
    stretch(text) {
      if (template === undefined || (mustMatch && total.count === 0) || edited.isTracking || editLog) return false;
      const regex = regexFor(pattern, text);
      if (reports) total.count += text.match(regex)?.length ?? 0;
      edited.replace(text, text.replace(regex, template));
      return true;
    },
  };
  // A function may throw, and new text beyond ASCII may not fit the file. Both errors need their line.
  const options = {
    maxBuffer,
    whole: needsWholeText || addsLines,
    size,
    asBytes,
    countsLines: isLimited || !addsAscii,
  };
  const scanner = new (lines ? LineScanner : Scanner)(pattern, listener, options);

  // What is skipped is written at once, so the scanner must not hold earlier lines, nor owe a function their length.
  const canSkip =
    !editLog &&
    (lines ? maxBuffer >= LONGEST_SKIPPED_LINE : template !== undefined && !needsWholeText && size > CHUNK_SIZE);
  const search = (bytes: Buffer): void => scanner.write(edited.read(bytes));
  const prefilter = new Prefilter(
    canSkip ? pattern.literal : undefined,
    {
      search,
      skip: (bytes) => (edited.copy(bytes) ? scanner.skip(bytes) : search(bytes)),
    },
    file.size !== undefined,
  );

  return {
    write(bytes) {
      prefilter.write(bytes);
      return edited.take(false);
    },
    flush() {
      prefilter.flush();
      scanner.flush();
      return edited.take(true);
    },
  };
}

export function noMatch(): SluiceError {
  return new SluiceError('EXPECT', 'expected a match, but found none');
}
