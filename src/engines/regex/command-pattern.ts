import { SluiceError } from '../../core/error.js';
import { type Flag, flag } from '../../core/flags.js';
import { quote } from '../../core/wording.js';
import { escapeTemplate } from './replacement.js';
import { ANY, descendants, escapeLiteral, isAnchor, parse, withAnchors } from './syntax.js';

/**
 * Line anchors as sed has them, for use with the m flag: never between CR and LF, and never after the last line end.
 * Each rests on a positive test, because V8 lets a negative lookaround succeed inside a surrogate pair.
 */
const SED_ANCHORS = {
  start: String.raw`(?:^(?<![\u2028\u2029])(?:(?<!\r)(?=${ANY})|(?=[^\n])))`,
  end: String.raw`(?:$(?:(?=\r)|(?<!\r)(?=\n)|(?<=[^\r\n])(?!${ANY})))`,
};

/** The help for the operand. */
export const PATTERN = 'a JavaScript regex, in single quotes; ^ and $ are the ends of a line';

export const patternFlags = (): Flag[] => [
  flag('-i, --ignore-case', 'ignore case'),
  flag('-F, --fixed-strings', 'take the arguments literally'),
  flag('--flags LETTERS', 'more regex flags, such as s to let . match a line end'),
];

export interface PatternFlags {
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  flags?: string;
}

/** The RegExp that a PATTERN on the command line stands for. A command that has no such flags gives none. */
export function commandPattern(text: string, given?: PatternFlags): RegExp {
  const { ignoreCase, fixedStrings, flags = '' } = given ?? {};
  const wanted = [...new Set(`g${ignoreCase ? 'i' : ''}${flags}`)].join('');
  if (compile('', wanted) instanceof Error)
    throw new SluiceError('OPTION', `${quote(flags)} are not valid regex flags`);
  if (text === '') throw new SluiceError('OPTION', 'the pattern is empty');
  if (!fixedStrings && text.includes('[:')) refusePosixClass(text);

  const source = fixedStrings ? escapeLiteral(text) : text;
  const unicode = compile(source, `${wanted}u`);
  const regex = unicode instanceof Error ? compile(source, wanted) : unicode;
  if (regex instanceof Error) {
    const reason = regex.message.slice(regex.message.lastIndexOf(': ') + 2).toLowerCase();
    const advice = given ? `; ${adviceOn(text)}` : '';
    throw new SluiceError('OPTION', `the pattern ${quote(text)} is not valid: ${reason}${advice}`, { cause: regex });
  }

  const root = parse(regex);
  if (!descendants(root).some(isAnchor)) return regex;
  return new RegExp(withAnchors(root, SED_ANCHORS), `${regex.flags.replace('m', '')}m`);
}

/** JavaScript would read `[[:digit:]]` as one of seven characters and a `]`, and say nothing. */
function refusePosixClass(pattern: string): void {
  const spellings = {
    alnum: String.raw`\p{L}\p{N}`,
    alpha: String.raw`\p{L}`,
    blank: String.raw` \t`,
    cntrl: String.raw`\p{Cc}`,
    digit: String.raw`\d`,
    graph: '!-~',
    lower: String.raw`\p{Ll}`,
    print: ' -~',
    punct: String.raw`\p{P}\p{S}`,
    space: String.raw`\s`,
    upper: String.raw`\p{Lu}`,
    xdigit: String.raw`\da-fA-F`,
  };
  for (const [name, spelling] of Object.entries(spellings)) {
    if (!new RegExp(String.raw`(?<!\\)\[:${name}:\]`).test(pattern)) continue;
    throw new SluiceError('OPTION', `PATTERN is a JavaScript regex: write [${spelling}] for [[:${name}:]]`);
  }
}

/** Other dialects take their flags at the start of the pattern, as in `(?i)`. */
function adviceOn(invalid: string): string {
  const [group, letters] = /^\(\?([ims]+)\)/.exec(invalid) ?? [];
  if (!group) return 'use -F to take it literally';
  return `in place of ${group}, use ${letters === 'i' ? '-i' : `--flags ${letters}`}`;
}

function compile(source: string, flags: string): RegExp | Error {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    return error as Error;
  }
}

/** The replacement template that a TEXT on the command line stands for. */
export function commandTemplate(text: string, isLiteral: boolean): string {
  const escapes: Record<string, string> = { '\\n': '\n', '\\t': '\t', '\\\\': '\\' };
  return isLiteral ? escapeTemplate(text) : text.replace(/\\[nt\\]/g, (escape) => escapes[escape]);
}
