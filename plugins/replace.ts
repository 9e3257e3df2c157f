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
  PATTERN,
  type PatternFlags,
  patternFlags,
  storedPattern,
} from '../src/engines/regex/command-pattern.js';
import { checkText, commandTemplate } from '../src/engines/regex/command-text.js';
import { analyse, staysInLine } from '../src/engines/regex/pattern.js';
import { escapeTemplate, fromFunction, fromTemplate, type Template } from '../src/engines/regex/replacement.js';
import { replacer, type Rule } from '../src/engines/regex/replacer.js';
import { withoutMatch } from '../src/engines/regex/shortcut.js';
import { isFile } from '../src/files/paths.js';

export interface ReplaceOptions extends CommonOptions {
  /** Search each line by itself, without its line end. A `\n` in the replacement is the file's own line end. */
  lines?: boolean;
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

/** What only the command can ask for. */
interface CommandOnly {
  /** In place of the first two arguments, which cannot hold several rules or a change of case. */
  rules?: [RegExp, Template][];
  reports?: boolean;
  /** See `storedPattern`. */
  stored?: RegExp;
}

const command: CommandSpec = {
  summary: 'replace every match of a pattern',
  operands: {
    PATTERN,
    TEXT: String.raw`what a match becomes; understands $1, $<name>, $&, \n, \t and \\, and with --lines \r, \U, \L, \u, \l and \E`,
  },
  operandsFlag: 'expression',
  flags: () => [
    ...patternFlags(),
    flag(
      '-e, --expression PATTERN TEXT',
      'a rule, in place of PATTERN and TEXT; repeat it to apply several in order',
      (rule, earlier = []) => [...(earlier as string[][]), rule],
    ),
    flag('--expect some|any', 'some: every file must match; any: at least one file must'),
    flag('--no-skip-binary', 'edit binary files too'),
  ],
  examples: [
    String.raw`replace 'v(\d+)' 'version $1' 'src/**/*.ts' --in-place --dry-run`,
    'replace -w -e getUser fetchUser -e setUser saveUser src --in-place',
    String.raw`replace --lines '\s+$' '' notes.txt`,
    'replace -F @VERSION@ 1.2.0 templates -o dist',
  ],
  canEdit: true,
  takesText: true,
  resembles: 'sed',
  habits: {
    '-E -r': 'leave it out: PATTERN is always a JavaScript regex',
    '-g --global': 'leave it out: every match is replaced',
    '-i.bak': 'use --in-place, which keeps no backup; --dry-run shows what it would change',
  },
  toArguments(operands, { ignoreCase, fixedStrings, flags, word, expression, ...options }, { warn, needsCounts }) {
    const given = { ignoreCase, fixedStrings, flags, word, lines: options.lines } as PatternFlags;
    const rules = ((expression ?? [operands]) as string[][]).map(([pattern, text]): [RegExp, Template] => {
      if (!fixedStrings) refuseSedSyntax(pattern, text);
      const regex = commandPattern(pattern, given, warn);
      if (!fixedStrings) checkText(text, regex, given.lines === true, warn);
      return [regex, commandTemplate(text, given)];
    });
    const [[regex, template]] = rules;
    if (rules.length > 1 || typeof template !== 'string') return [regex, '', options, { rules, reports: needsCounts }];
    const stored = expression ? undefined : storedPattern(operands[0], given);
    return [regex, template, options, { stored, reports: needsCounts }];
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
  publicArguments: 3,
  command,
  prepare(
    search: RegExp | string,
    replacement: string | Replacer<never>,
    options: ReplaceOptions = {},
    more: CommandOnly = {},
  ) {
    checkValue('search', search, either(aRegExp, someText));
    checkValue('replacement', replacement, either(aString, aFunction));
    checkOptions(options, { ...commonRules, lines: aBoolean, skipBinary: aBoolean, expect: oneOf('some') });
    const { lines = false } = options;
    const substitution = {
      rules: (more.rules ?? [[search, replacement]]).map(([one, other]) => ruleOf(one, other, lines)),
      lines,
      mustMatch: options.expect === 'some',
      reports: more.reports === true,
      maxBuffer: maxBufferOf(options),
      isLimited: options.maxBuffer !== undefined,
    };
    return (file) => editText(file, options, (spelling) => replacer(substitution, file, spelling));
  },
  storedArguments: (search, replacement, options, { rules, stored }: CommandOnly = {}) => [
    stored ?? search,
    replacement,
    options,
    rules,
  ],
  circumstances: (_search, _replacement, _options, { reports }: CommandOnly = {}) => reports || undefined,
  splitsAtLines(_file, search, text, { expect, lines = false, ...common } = {}, { rules }: CommandOnly = {}) {
    const splits = ({ pattern, replacement: { adds, needsWholeText } }: Rule): boolean =>
      // A last line without an end takes that of the line before, which may be in another part.
      adds !== undefined && (lines ? !adds.includes('\n') : !needsWholeText && staysInLine(pattern));
    return (
      allowsParts(common) &&
      !expect &&
      (rules ?? [[search, text]]).every(([one, other]) => splits(ruleOf(one, other, lines)))
    );
  },
  shortcut: (search, _replacement, { expect, encoding, maxBuffer } = {}, { rules }: CommandOnly = {}) =>
    !expect && allowsParts({ encoding, maxBuffer })
      ? withoutMatch(rules?.map(([one]) => one) ?? [search], (bytes) => bytes)
      : undefined,
  checks: (_search, _replacement, options) => options?.expect !== undefined,
});

function ruleOf(search: RegExp | string, text: Template | Replacer<never>, lines: boolean): Rule {
  const pattern = analyse(search, { lines });
  if (typeof text === 'function') return { pattern, replacement: fromFunction(text, pattern) };
  const isLiteral = typeof search === 'string' && typeof text === 'string';
  return { pattern, replacement: fromTemplate(isLiteral ? escapeTemplate(text) : text, pattern) };
}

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
