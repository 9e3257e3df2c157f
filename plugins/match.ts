import type { CommandSpec } from '../src/core/command-spec.js';
import { NOTHING, observing } from '../src/core/converter.js';
import { flag, numberIfDigits } from '../src/core/flags.js';
import { maxBufferOf } from '../src/core/limits.js';
import { aRegExp, checkOptions, checkValue, either, oneOf, rule, someText } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { allowsParts, type CommonOptions, commonRules, readText } from '../src/core/text/text-file.js';
import { quote } from '../src/core/wording.js';
import { commandPattern, PATTERN, type PatternFlags, patternFlags } from '../src/engines/regex/command-pattern.js';
import { matcher } from '../src/engines/regex/matcher.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { withoutMatch } from '../src/engines/regex/shortcut.js';
import { isFile } from '../src/files/paths.js';

export interface MatchOptions extends CommonOptions {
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
    flag('--group GROUP', 'print this capture, by number or name', ([text]) => numberIfDigits(text)),
    flag('--format FORMAT', 'text (default), json (with positions and captures) or keep (the whole input)'),
    flag('--expect some|none', 'fail a file with no match (some), or at its first match (none)'),
  ],
  examples: ["match 'TODO: .*' src", "match debugger 'src/**/*.js' --expect none"],
  canEdit: false,
  searches: true,
  takesText: true,
  resembles: 'grep',
  habits: {
    '-E -P -e': 'leave it out: PATTERN is always a JavaScript regex',
    '-n --line-number': '--format json gives the line and column of each match',
    '-w --word-regexp': String.raw`put \b before and after PATTERN`,
    '-c --count': 'pipe the matches into wc -l',
    '-v --invert-match': "for the lines without WORD, use the pattern '^(?!.*WORD).+'",
  },
  // grep's `-oE` would quietly write to a folder named `E`.
  misreadFlag: (word) =>
    /^-[iF]*o[EFPRhinrw]+$/.test(word) &&
    `leave out ${word}: match prints only the matches anyway, and -o names a folder`,
  toArguments: ([pattern], { ignoreCase, fixedStrings, flags, ...options }) => [
    commandPattern(pattern, { ignoreCase, fixedStrings, flags } as PatternFlags),
    options,
  ],
  hint: ({ operands: [pattern] }, hasSucceeded) =>
    !hasSucceeded && isFile(pattern) && `the file name ${quote(pattern)} was taken as PATTERN, which comes first`,
};

/** Turns each file into its non-empty matches, and emits a `'match'` event for each. A string is taken literally. */
export const match = plugin({
  name: 'match',
  optionsAt: 1,
  command,
  prepare(target: RegExp | string, options: MatchOptions = {}) {
    checkValue('pattern', target, either(aRegExp, someText));
    const pattern = analyse(target, { everyMatch: true });
    const groups = [...Array(pattern.captureCount + 1).keys(), ...pattern.groupNames];
    checkOptions(options, {
      ...commonRules,
      group: rule(`a group of the pattern (${groups.join(', ')})`, (value) => groups.includes(value as string)),
      format: oneOf('text', 'json', 'keep'),
      expect: oneOf('some', 'none'),
    });
    const { group, format = 'text', expect, encoding } = options;
    const search = { pattern, group, format, expect, maxBuffer: maxBufferOf(options) };
    return (file) => {
      const converter = readText(file, { encoding, skipBinary: true }, matcher(search, file));
      return format === 'keep' ? observing(converter) : converter;
    };
  },
  splitsAtLines: (_file, target: RegExp | string, { expect, format = 'text', ...common }: MatchOptions = {}) =>
    allowsParts(common) && !expect && format === 'text' && staysInLine(analyse(target, { everyMatch: true })),
  shortcut: (target: RegExp | string, { expect, format, encoding, maxBuffer }: MatchOptions = {}) =>
    expect !== 'some' && allowsParts({ encoding, maxBuffer })
      ? withoutMatch([target], (bytes) => (format === 'keep' ? bytes : NOTHING))
      : undefined,
  checks: (_pattern: RegExp | string, options?: MatchOptions) => options?.expect !== undefined,
});

export { match as default, match as 'module.exports' };
