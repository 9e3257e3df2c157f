import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { printable, quote } from '../../core/wording.js';
import { TextSink } from '../../core/text/text-sink.js';
import { decode } from '../../core/text/utf8.js';
import { type LineListener, LineScanner } from './line-scanner.js';
import { regexFor } from './narrow.js';
import type { Pattern } from './pattern.js';
import { LONGEST_SKIPPED_LINE, Prefilter } from './prefilter.js';
import { noMatch } from './replacer.js';
import { type Listener, Scanner } from './scanner.js';

/** The payload of a `'match'` event, and a line of the `json` format. */
export interface MatchEvent {
  /** The file's relative path. */
  file: string;
  line: number;
  column: number;
  text: string;
  /** The captures by number and by name; `undefined` for a group that took no part. */
  groups: Record<string, string | undefined>;
}

/** What only the command can print. */
export interface Listing {
  lineNumber?: boolean;
  filesWithMatches?: boolean;
  count?: boolean;
}

export interface Search extends Listing {
  pattern: Pattern;
  lines: boolean;
  group?: number | string;
  format: 'text' | 'json' | 'keep';
  expect?: 'some' | 'none';
  maxBuffer: number;
  /** The user has set `maxBuffer`, so the error for it is likely enough to count lines for. */
  isLimited: boolean;
}

/** The engine behind `match`. With the format `keep` it writes nothing. */
export function matcher(search: Search, file: FileContext): Converter<Buffer> {
  const { pattern, lines, group, format, expect, maxBuffer, filesWithMatches } = search;
  const prints = format !== 'keep' && !filesWithMatches && !search.count;
  const printsLines = prints && lines && format === 'text' && group === undefined;
  const numbers = prints && format === 'text' && search.lineNumber;
  const needsEvents = format === 'json' || expect === 'none' || Boolean(file.events?.listenerCount('match'));
  // A line may hold strays, which have to be decoded.
  const asBytes = pattern.isAsciiOnly && !needsEvents && !printsLines;
  const sink = new TextSink(asBytes ? 'latin1' : 'utf8');
  const name = (): string => Buffer.from(printable(file.relative)).toString(asBytes ? 'latin1' : 'utf8');
  // Among the lines of several files, each names its own.
  const label = file.sharesOutput && format === 'text' ? `${name()}:` : '';
  /** Of lines with `lines`, and else of matches. */
  let count = 0;
  let line = '';
  let isLineFound = false;

  function found(more: number): void {
    if (count === 0) file.report?.('found', true);
    if (count === 0 && filesWithMatches) sink.write(`${name()}\n`);
    count += more;
  }

  function print(text: string): void {
    sink.write(numbers ? `${label}${scanner.place.lineNumber}:${text}\n` : `${label}${text}\n`);
  }

  function report(match: RegExpExecArray): MatchEvent {
    const { lineNumber: line, column } = scanner.place;
    const numbered = Object.fromEntries(match.slice(1).map((capture, index) => [index + 1, capture]));
    const event = { file: file.relative, line, column, text: match[0], groups: { ...numbered, ...match.groups } };
    file.events?.emit('match', event);
    if (expect === 'none') throw new SluiceError('EXPECT', `expected no match, but found ${quote(match[0])}`);
    return event;
  }

  function hold(text: string): void {
    if (printsLines && (line += text).length > maxBuffer) throw overMaxBuffer('the line', maxBuffer);
  }

  const listener: Listener & LineListener = {
    between: hold,
    match(match) {
      // An empty match is enough to choose a line, and is of no use otherwise.
      if (match[0] === '' && (!lines || isLineFound)) return;
      hold(match[0]);
      const event = needsEvents ? report(match) : undefined;
      if (!isLineFound) found(1);
      isLineFound = lines;
      if (!prints || printsLines) return;
      const text =
        format === 'json'
          ? JSON.stringify(event)
          : typeof group === 'string'
            ? match.groups?.[group]
            : match[group ?? 0];
      if (text) print(text);
    },
    lineEnd() {
      if (printsLines && isLineFound) print(line);
      line = '';
      isLineFound = false;
    },
    stretch(text) {
      if (needsEvents || numbers || group !== undefined) return false;
      const matches = text.match(regexFor(pattern, text));
      if (matches) found(matches.length);
      if (matches && prints) print(matches.join(`\n${label}`));
      return true;
    },
  };
  const countsLines = needsEvents || numbers || search.isLimited;
  // Given the size, the scanner holds a short file back, and skipped lines would be counted out of turn.
  const size = countsLines && pattern.literal ? undefined : file.size;
  const scanner = new (lines ? LineScanner : Scanner)(pattern, listener, { maxBuffer, size, asBytes, countsLines });
  const prefilter = new Prefilter(
    lines && maxBuffer < LONGEST_SKIPPED_LINE ? undefined : pattern.literal,
    {
      search: (bytes) => scanner.write(asBytes ? bytes.toString('latin1') : decode(bytes)),
      skip: (bytes) => scanner.skip(bytes),
    },
    file.size !== undefined,
  );

  return {
    write(bytes) {
      prefilter.write(bytes);
      if (filesWithMatches && count > 0) file.enough?.();
      return sink.take(false);
    },
    flush() {
      prefilter.flush();
      scanner.flush();
      if (expect === 'some' && count === 0) throw noMatch();
      if (search.count && !filesWithMatches) sink.write(`${label}${count}\n`);
      return sink.take(true);
    },
  };
}
