import type { Transform } from 'node:stream';
import type { CommandSpec } from '../src/core/command-spec.js';
import { NOTHING, observing } from '../src/core/converter.js';
import { SluiceError } from '../src/core/error.js';
import { flag, numberIfDigits } from '../src/core/flags.js';
import { maxBufferOf } from '../src/core/limits.js';
import { aBoolean, aRegExp, checkOptions, checkValue, either, oneOf, rule, someText } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { allowsParts, type CommonOptions, commonRules, readText } from '../src/core/text/text-file.js';
import { quote } from '../src/core/wording.js';
import { commandPattern, PATTERN, type PatternFlags, patternFlags } from '../src/engines/regex/command-pattern.js';
import { type Listing, matcher } from '../src/engines/regex/matcher.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { withoutMatch } from '../src/engines/regex/shortcut.js';
import { isFile } from '../src/files/paths.js';

export interface MatchOptions extends CommonOptions {
  /** Search each line by itself, without its line end, and write the lines that match. */
  lines?: boolean;
  /** Write this capture, by number or name, in place of the whole match. */
  group?: number | string;
  /** `'text'` (the default): a match per line. `'json'`: an event per line. `'keep'`: the contents stay as they are. */
  format?: 'text' | 'json' | 'keep';
  /** `'some'` fails a file with no match; `'none'` fails a file at its first match. */
  expect?: 'some' | 'none';
}

const command: CommandSpec = {
  summary: 'print every match of a pattern',
  operands: { PATTERN },
  flags: () => [
    ...patternFlags(),
    flag('-n, --line-number', 'put the number of its line before each result'),
    flag('-l, --files-with-matches', 'print only the names of the files that match'),
    flag('-c, --count', 'print only how many matches each file has; with --lines, how many lines'),
    flag('--group GROUP', 'print this capture, by number or name', ([text]) => numberIfDigits(text)),
    flag('--format FORMAT', 'text (default), json (with positions and captures) or keep (the whole input)'),
    flag('--expect some|none|any', 'some: every file must match; none: no file may; any: at least one file must'),
  ],
  examples: ['match --lines -n TODO src', "match 'TODO: .*' src", "match debugger 'src/**/*.js' --expect none"],
  canEdit: false,
  searches: true,
  takesText: true,
  resembles: 'grep',
  habits: {
    '-E -P -e': 'leave it out: PATTERN is always a JavaScript regex',
    '--word-regexp': 'use -w',
    '-x --line-regexp': 'use --lines, and put ^ before PATTERN and $ after it',
    '-v --invert-match': "for the lines without WORD, use --lines '^(?!.*WORD)'",
  },
  // grep's `-oE` would quietly write to a folder named `E`.
  misreadFlag: (word) =>
    /^-[iFnw]*o[EFPRchilnrw]+$/.test(word) &&
    `leave out ${word}: match prints only the matches anyway, and -o names a folder`,
  toArguments([pattern], given, { warn }) {
    const { ignoreCase, fixedStrings, flags, word, lineNumber, filesWithMatches, count, ...options } = given;
    const listing = { lineNumber, filesWithMatches, count };
    if ((lineNumber ?? filesWithMatches ?? count) && (options.format ?? 'text') !== 'text')
      throw new SluiceError('OPTION', '-n, -l and -c go only with --format text');
    const { lines } = options;
    return [
      commandPattern(pattern, { ignoreCase, fixedStrings, flags, word, lines } as PatternFlags, warn),
      options,
      listing,
    ];
  },
  hint: ({ operands: [pattern] }, hasSucceeded) =>
    !hasSucceeded && isFile(pattern) && `the file name ${quote(pattern)} was taken as PATTERN, which comes first`,
};

/** Turns each file into its non-empty matches, and emits a `'match'` event for each. A string is taken literally. */
export const match: (pattern: RegExp | string, options?: MatchOptions) => Transform = plugin({
  name: 'match',
  optionsAt: 1,
  publicArguments: 2,
  command,
  prepare(target: RegExp | string, options: MatchOptions = {}, listing: Listing = {}) {
    checkValue('pattern', target, either(aRegExp, someText));
    const lines = options?.lines === true;
    const pattern = analyse(target, { everyMatch: true, lines });
    const groups = [...Array(pattern.captureCount + 1).keys(), ...pattern.groupNames];
    checkOptions(options, {
      ...commonRules,
      lines: aBoolean,
      group: rule(`a group of the pattern (${groups.join(', ')})`, (value) => groups.includes(value as string)),
      format: oneOf('text', 'json', 'keep'),
      expect: oneOf('some', 'none'),
    });
    const { group, format = 'text', expect, encoding } = options;
    const limits = { maxBuffer: maxBufferOf(options), isLimited: options.maxBuffer !== undefined };
    const search = { pattern, lines, group, format, expect, ...limits, ...listing };
    return (file) => {
      // Bytes that are kept also keep their media type.
      const reading = format === 'keep' && file.mediaType ? { ...file, mediaType: { ...file.mediaType } } : file;
      const converter = readText(reading, { encoding, skipBinary: true }, matcher(search, file));
      return format === 'keep' ? observing(converter) : converter;
    };
  },
  splitsAtLines: (
    _file,
    target: RegExp | string,
    { expect, format = 'text', lines, ...common }: MatchOptions = {},
    listing: Listing = {},
  ) =>
    allowsParts(common) &&
    !expect &&
    format === 'text' &&
    !Object.values(listing).includes(true) &&
    (lines === true || staysInLine(analyse(target, { everyMatch: true }))),
  shortcut: (
    target: RegExp | string,
    { expect, format, encoding, maxBuffer }: MatchOptions = {},
    { count }: Listing = {},
  ) =>
    expect !== 'some' && !count && allowsParts({ encoding, maxBuffer })
      ? withoutMatch([target], (bytes) => (format === 'keep' ? bytes : NOTHING))
      : undefined,
  checks: (_pattern: RegExp | string, options?: MatchOptions) => options?.expect !== undefined,
});

export { match as default, match as 'module.exports' };
