import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { maxBufferOf } from '../src/core/limits.js';
import {
  aBoolean,
  aFunction,
  aRegExp,
  aString,
  checkOptions,
  checkValue,
  either,
  oneOf,
  someText,
} from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { escapeTemplate, fromFunction, fromTemplate } from '../src/engines/regex/replacement.js';
import { replacer } from '../src/engines/regex/replacer.js';
import { allowsParts, type CommonOptions, commonRules, editText } from '../src/core/text/text-file.js';

export interface ReplaceOptions extends CommonOptions {
  /** Whether binary files pass untouched. Default: true. */
  skipBinary?: boolean;
  /** `'some'` fails a file in which nothing matches. */
  expect?: 'some';
}

/**
 * Called as by `String.prototype.replace`: with the match, its captures, the offset, the text and the named groups.
 * Parameters after the first are taken for captures unless you give them types.
 */
export type Replacer<Rest extends unknown[] = string[]> = (
  this: { file: Vinyl },
  match: string,
  ...rest: Rest
) => string;

type Replace = <Rest extends unknown[] = string[]>(
  search: RegExp | string,
  replacement: string | Replacer<Rest>,
  options?: ReplaceOptions,
) => Transform;

/** Gives what `String.prototype.replace` gives on the whole text. A string `search` is literal, as is its replacement. */
export const replace: Replace = plugin({
  name: 'replace',
  prepare(search: RegExp | string, replacement: string | Replacer<never>, options: ReplaceOptions = {}) {
    checkValue('search', search, either(aRegExp, someText));
    checkValue('replacement', replacement, either(aString, aFunction));
    checkOptions(options, { ...commonRules, skipBinary: aBoolean, expect: oneOf('some') });
    const pattern = analyse(search);
    const substitution = {
      pattern,
      replacement:
        typeof replacement === 'function'
          ? fromFunction(replacement, pattern)
          : fromTemplate(typeof search === 'string' ? escapeTemplate(replacement) : replacement, pattern),
      mustMatch: options.expect === 'some',
      maxBuffer: maxBufferOf(options),
    };
    return (file) => editText(file, options, (spelling) => replacer(substitution, file, spelling));
  },
  splitsAtLines(_file, search, replacement, { expect, ...common } = {}) {
    const pattern = analyse(search);
    const needsWholeText = typeof replacement !== 'string' || fromTemplate(replacement, pattern).needsWholeText;
    return allowsParts(common) && !expect && !needsWholeText && staysInLine(pattern);
  },
  checks: (_search, _replacement, options) => options?.expect !== undefined,
});

export { replace as default, replace as 'module.exports' };
