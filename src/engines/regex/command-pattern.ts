import { SluiceError } from '../../core/error.js';
import { type Flag, flag } from '../../core/flags.js';
import { quote } from '../../core/wording.js';
import {
  needsUnicode,
  refuseOtherDialects,
  withoutNeedlessEscapes,
  withStrictEscapes,
  wordEdgeIn,
} from './dialects.js';
import { ANY, descendants, escapeLiteral, invalidPattern, isAnchor, isUnicode, parse, withAnchors } from './syntax.js';

/**
 * Line anchors as sed has them, for use with the m flag: never between CR and LF, and never after the last line end.
 * Each rests on a positive test, because V8 lets a negative lookaround succeed inside a surrogate pair.
 */
const SED_ANCHORS = {
  start: String.raw`(?:^(?<![\u2028\u2029])(?:(?<!\r)(?=${ANY})|(?=[^\n])))`,
  end: String.raw`(?:$(?:(?=\r)|(?<!\r)(?=\n)|(?<=[^\r\n])(?!${ANY})))`,
};

const WORD_CHARACTER = String.raw`[\p{L}\p{M}\p{N}_]`;

/** The help for the operand. */
export const PATTERN = 'a JavaScript regex, in single quotes; ^ and $ match at each line';

export const patternFlags = (): Flag[] => [
  flag('--lines', 'search each line by itself, as sed and grep do'),
  flag('-w, --word', 'match whole words only, in any script'),
  flag('-i, --ignore-case', 'ignore case'),
  flag('-F, --fixed-strings', 'read the arguments as plain text, not as a regex'),
  flag('--flags LETTERS', 'more regex flags, such as s to let . match a line end'),
];

export interface PatternFlags {
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  flags?: string;
  word?: boolean;
  lines?: boolean;
}

/** The RegExp that a PATTERN on the command line stands for. A command that has no such flags gives none. */
export function commandPattern(text: string, given?: PatternFlags, warn?: (reason: string) => void): RegExp {
  const { ignoreCase, fixedStrings, flags = '', word, lines } = given ?? {};
  const wanted = [...new Set(`g${ignoreCase ? 'i' : ''}${flags}${lines ? 's' : ''}`)].join('');
  if (compile('', wanted) instanceof Error)
    throw new SluiceError('OPTION', `${quote(flags)} are not valid regex flags`);
  if (text === '') throw new SluiceError('OPTION', 'the pattern is empty');
  if (!fixedStrings) refuseOtherDialects(text);

  const source = fixedStrings ? escapeLiteral(text) : text;
  const regex =
    word || needsUnicode(source) ? asUnicode(source, wanted) : preferringUnicode(source, wanted, Boolean(given));
  if (regex instanceof Error) throw invalidPattern(text, regex, given && adviceOn(text));
  const edge = wordEdgeIn(source);
  if (edge) warn?.(`${edge} in PATTERN is the character ${edge[1]}; for the edge of a word, use -w or \\b`);

  const whole = word
    ? new RegExp(`(?<!${WORD_CHARACTER})(?:${regex.source})(?!${WORD_CHARACTER})`, regex.flags)
    : regex;
  return lines ? new RegExp(whole.source, whole.flags.replace('m', '')) : withSedAnchors(whole);
}

/** The RegExp by which the state of an in-place edit knows a PATTERN that does not compile with the u flag as it is. */
export function storedPattern(
  text: string,
  { ignoreCase, fixedStrings, flags = '', word, lines }: PatternFlags,
): RegExp | undefined {
  const wanted = [...new Set(`g${ignoreCase ? 'i' : ''}${flags}`)].join('');
  if (fixedStrings || word || lines || compile(text, `${wanted}u`) instanceof RegExp) return undefined;
  const regex = compile(text, wanted);
  return regex instanceof Error ? undefined : withSedAnchors(regex);
}

function preferringUnicode(source: string, flags: string, mayRespell: boolean): RegExp | Error {
  const unicode = compile(mayRespell ? respelled(source, flags) : source, withUnicode(flags));
  return unicode instanceof Error ? compile(source, flags) : unicode;
}

function asUnicode(source: string, flags: string): RegExp | Error {
  const regex = compile(respelled(source, flags), withUnicode(flags));
  return regex instanceof Error
    ? compile(withStrictEscapes(withoutNeedlessEscapes(source)), withUnicode(flags))
    : regex;
}

/** A pattern that compiles keeps its spelling, which is part of the stored state. */
function respelled(source: string, flags: string): string {
  return compile(source, withUnicode(flags)) instanceof Error ? withoutNeedlessEscapes(source) : source;
}

const withUnicode = (flags: string): string => (isUnicode(flags) ? flags : `${flags}u`);

function withSedAnchors(regex: RegExp): RegExp {
  const root = parse(regex);
  if (!descendants(root).some(isAnchor)) return regex;
  return new RegExp(withAnchors(root, SED_ANCHORS), `${regex.flags.replace('m', '')}m`);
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
