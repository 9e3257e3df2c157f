import { observing } from '../src/core/converter.js';
import { maxBufferOf } from '../src/core/limits.js';
import { aRegExp, checkOptions, checkValue, either, oneOf, rule, someText } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { matcher } from '../src/engines/regex/matcher.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { allowsParts, type CommonOptions, commonRules, readText } from '../src/core/text/text-file.js';

export interface MatchOptions extends CommonOptions {
  /** Write this capture, by number or name, in place of the whole match. */
  group?: number | string;
  /** `'text'` (the default): a match per line. `'json'`: an event per line. `'keep'`: the contents stay as they are. */
  format?: 'text' | 'json' | 'keep';
  /** `'some'` fails a file with no match; `'none'` fails a file at its first match. */
  expect?: 'some' | 'none';
}

/** Turns each file into its non-empty matches, and emits a `'match'` event for each. A string is taken literally. */
export const match = plugin({
  name: 'match',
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
  checks: (_pattern: RegExp | string, options?: MatchOptions) => options?.expect !== undefined,
});

export { match as default, match as 'module.exports' };
