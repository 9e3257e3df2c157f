import { SluiceError } from '../convert/error.js';
import { quote } from '../convert/wording.js';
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

export interface PatternFlags {
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  flags?: string;
}

/** The RegExp that a PATTERN on the command line stands for. */
export function commandPattern(text: string, { ignoreCase, fixedStrings, flags = '' }: PatternFlags): RegExp {
  const wanted = [...new Set(`g${ignoreCase ? 'i' : ''}${flags}`)].join('');
  if (compile('', wanted) instanceof Error)
    throw new SluiceError('OPTION', `${quote(flags)} are not valid regex flags`);
  if (text === '') throw new SluiceError('OPTION', 'the pattern is empty');

  const source = fixedStrings ? escapeLiteral(text) : text;
  const unicode = compile(source, `${wanted}u`);
  const regex = unicode instanceof Error ? compile(source, wanted) : unicode;
  if (regex instanceof Error) {
    const reason = regex.message.slice(regex.message.lastIndexOf(': ') + 2).toLowerCase();
    const advice = 'use -F to take it literally';
    throw new SluiceError('OPTION', `the pattern ${quote(text)} is not valid: ${reason}; ${advice}`, { cause: regex });
  }

  const root = parse(regex);
  if (!descendants(root).some(isAnchor)) return regex;
  return new RegExp(withAnchors(root, SED_ANCHORS), `${regex.flags.replace('m', '')}m`);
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
