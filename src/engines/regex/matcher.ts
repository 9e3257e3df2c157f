import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { printable, quote } from '../../core/wording.js';
import { TextSink } from '../../core/text/text-sink.js';
import { decode } from '../../core/text/utf8.js';
import { regexFor } from './narrow.js';
import type { Pattern } from './pattern.js';
import { promisingLines } from './prefilter.js';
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

export interface Search {
  pattern: Pattern;
  group?: number | string;
  format: 'text' | 'json' | 'keep';
  expect?: 'some' | 'none';
  maxBuffer: number;
}

/** Among the lines of several files, each names its own. */
const labelOf = (file: FileContext, format: Search['format']): string =>
  file.sharesOutput && format === 'text' ? `${printable(file.relative)}:` : '';

/** The engine behind `match`. With the format `keep` it writes nothing. */
export function matcher({ pattern, group, format, expect, maxBuffer }: Search, file: FileContext): Converter<Buffer> {
  const needsPlaces = format === 'json' || expect === 'none' || Boolean(file.events?.listenerCount('match'));
  const asBytes = pattern.isAsciiOnly && !needsPlaces;
  const sink = new TextSink(asBytes ? 'latin1' : 'utf8');
  const label = Buffer.from(labelOf(file, format)).toString(asBytes ? 'latin1' : 'utf8');
  let hasFound = false;

  function found(lines: string | undefined): void {
    if (!hasFound) file.report?.('found', true);
    hasFound = true;
    if (lines && format !== 'keep') sink.write(`${label}${lines}\n`);
  }

  function report(match: RegExpExecArray): MatchEvent {
    const { lineNumber: line, column } = scanner.place;
    const numbered = Object.fromEntries(match.slice(1).map((capture, index) => [index + 1, capture]));
    const event = { file: file.relative, line, column, text: match[0], groups: { ...numbered, ...match.groups } };
    file.events?.emit('match', event);
    if (expect === 'none') throw new SluiceError('EXPECT', `expected no match, but found ${quote(match[0])}`);
    return event;
  }

  const listener: Listener = {
    between() {},
    match(match) {
      if (match[0] === '') return;
      const event = needsPlaces ? report(match) : undefined;
      if (format === 'json') found(JSON.stringify(event));
      else found(typeof group === 'string' ? match.groups?.[group] : match[group ?? 0]);
    },
    stretch(text) {
      if (needsPlaces || group !== undefined) return false;
      const matches = text.match(regexFor(pattern, text));
      if (matches) found(matches.join(`\n${label}`));
      return true;
    },
  };
  const scanner = new Scanner(pattern, listener, { maxBuffer, size: file.size, asBytes });

  return {
    write(bytes) {
      if (pattern.literal) scanner.write(promisingLines(bytes, pattern.literal, asBytes));
      else scanner.write(asBytes ? bytes.toString('latin1') : decode(bytes));
      return sink.take(false);
    },
    flush() {
      scanner.flush();
      if (expect === 'some' && !hasFound) throw noMatch();
      return sink.take(true);
    },
  };
}
