import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import type { CommandSpec } from '../src/core/command-spec.js';
import { SluiceError } from '../src/core/error.js';
import { flag } from '../src/core/flags.js';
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
import { allowsParts, type CommonOptions, commonRules, editText } from '../src/core/text/text-file.js';
import {
  commandPattern,
  commandTemplate,
  PATTERN,
  type PatternFlags,
  patternFlags,
} from '../src/engines/regex/command-pattern.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { escapeTemplate, fromFunction, fromTemplate } from '../src/engines/regex/replacement.js';
import { replacer } from '../src/engines/regex/replacer.js';
import { withoutMatch } from '../src/engines/regex/shortcut.js';
import { isFile } from '../src/files/paths.js';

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

const command: CommandSpec = {
  summary: 'replace every match of a pattern',
  operands: { PATTERN, TEXT: String.raw`what a match becomes; understands $1, $<name>, $&, \n, \t and \\` },
  flags: () => [
    ...patternFlags(),
    flag('--expect some', 'fail a file with no match'),
    flag('--no-skip-binary', 'edit binary files too'),
  ],
  examples: [
    String.raw`replace 'v(\d+)' 'version $1' 'src/**/*.ts' --in-place --dry-run`,
    'replace -F @VERSION@ 1.2.0 templates -o dist',
  ],
  canEdit: true,
  takesText: true,
  resembles: 'sed',
  habits: {
    '-E -r -e': 'leave it out: PATTERN is always a JavaScript regex',
    '-g --global': 'leave it out: every match is replaced',
    '-i.bak': 'use --in-place, which keeps no backup; --dry-run shows what it would change',
  },
  toArguments([pattern, text], { ignoreCase, fixedStrings, flags, ...options }) {
    if (!fixedStrings) refuseSedSyntax(pattern, text);
    const regex = commandPattern(pattern, { ignoreCase, fixedStrings, flags } as PatternFlags);
    return [regex, commandTemplate(text, fixedStrings === true), options];
  },
  hint: ({ options, inputs, printsToTerminal }) =>
    options.ignoreCase === true &&
    inputs.some((input) => input !== '-') &&
    printsToTerminal() &&
    'no file was changed: -i ignores case, and --in-place saves the result',
};

/** Gives what `String.prototype.replace` gives on the whole text. A string `search` is literal, as is its replacement. */
export const replace: Replace = plugin({
  name: 'replace',
  optionsAt: 2,
  command,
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
  shortcut: (search, _replacement, { expect, encoding, maxBuffer } = {}) =>
    !expect && allowsParts({ encoding, maxBuffer }) ? withoutMatch([search], (bytes) => bytes) : undefined,
  checks: (_search, _replacement, options) => options?.expect !== undefined,
});

/** Both are valid here, but mean something else, which an in-place edit would show too late. */
function refuseSedSyntax(pattern: string, text: string): void {
  if (/^s([/|#]).+\1.*\1[giI]*$/.test(pattern) && isFile(text)) {
    const advice = "for sed's s/old/new/g, write sluice replace old new FILE";
    throw new SluiceError('OPTION', `PATTERN and TEXT are two arguments: ${advice}`);
  }
  const digit = pattern.includes('(') && /\\([1-9])/.exec(text.replaceAll('\\\\', ''))?.[1];
  if (digit) {
    const advice = `write $${digit} for the capture, or \\\\${digit} for a backslash and a ${digit}`;
    throw new SluiceError('OPTION', `TEXT has \\${digit}: ${advice}`);
  }
}

export { replace as default, replace as 'module.exports' };
