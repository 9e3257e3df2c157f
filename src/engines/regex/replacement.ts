import { types } from 'node:util';
import { SluiceError } from '../../core/error.js';
import type { Pattern } from './pattern.js';

/** What a match becomes. */
export interface Replacement {
  /** `offset` is the match's place in the whole text. */
  for(match: RegExpExecArray, offset: number, self: unknown): string;
  /** It reads text outside the match. */
  needsWholeText: boolean;
  /** Set when `String.prototype.replace` can be given the same thing. */
  template?: string;
  /** All the text that it may add beside that of the match. Missing for a function. */
  adds?: string;
}

/** As a list, it is templates with the letter of one of sed's `\U \L \u \l \E` between each two. */
export type Template = string | string[];

type ReplacerFunction = (match: string, ...rest: never) => unknown;

type Part = string | ((match: RegExpExecArray) => string | undefined);

export function escapeTemplate(text: string): string {
  return text.replaceAll('$', '$$$$');
}

/** Reads `$1`, `$<name>`, `$&` and the rest by the rules of `String.prototype.replace`. */
export function fromTemplate(template: Template, pattern: Pattern): Replacement {
  if (typeof template !== 'string') return changingCase(template, pattern);
  const { captureCount, groupNames } = pattern;
  const tokens = template.split(groupNames.length > 0 ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/);
  const parts = tokens.flatMap((token, index) => (index % 2 === 0 ? token : partsFor(token, captureCount)));
  return {
    template,
    adds: template,
    needsWholeText: tokens.some((token, index) => index % 2 === 1 && (token === '$`' || token === "$'")),
    for(match) {
      let text = '';
      for (const part of parts) text += typeof part === 'string' ? part : (part(match) ?? '');
      return text;
    },
  };
}

function changingCase(list: string[], pattern: Pattern): Replacement {
  const pieces = list.filter((_, index) => index % 2 === 0).map((template) => fromTemplate(template, pattern));
  const inCase = (text: string, letter: string): string =>
    letter === 'U' ? text.toUpperCase() : letter === 'L' ? text.toLowerCase() : text;
  return {
    needsWholeText: pieces.some(({ needsWholeText }) => needsWholeText),
    adds: list.join(''),
    for(match, offset, self) {
      let [result, lasting, once] = ['', 'E', ''];
      for (const [index, piece] of pieces.entries()) {
        const letter = list[index * 2 - 1] ?? 'E';
        if (letter === 'u' || letter === 'l') once = letter.toUpperCase();
        else lasting = letter;
        const text = piece.for(match, offset, self);
        if (text === '') continue;
        const [first] = text;
        const changed = inCase(text, lasting);
        result += once ? inCase(first, once) + changed.slice(inCase(first, lasting).length) : changed;
        once = '';
      }
      return result;
    },
  };
}

function partsFor(token: string, captureCount: number): Part | Part[] {
  switch (token[1]) {
    case '$':
      return '$';
    case '&':
      return (match) => match[0];
    case '`':
      return (match) => match.input.slice(0, match.index);
    case "'":
      return (match) => match.input.slice(match.index + match[0].length);
    case '<':
      return (match) => match.groups?.[token.slice(2, -1)];
  }
  // With fewer than twelve groups, `$12` is `$1` and a 2.
  const digits = Number(token.slice(1)) > captureCount ? 1 : 2;
  const group = Number(token.slice(1, 1 + digits));
  return group >= 1 && group <= captureCount ? [(match) => match[group], token.slice(1 + digits)] : token;
}

export function fromFunction(replacer: ReplacerFunction, { captureCount }: Pattern): Replacement {
  const needsWholeText = parameterCount(replacer) > captureCount + 2;
  return {
    needsWholeText,
    for(match, offset, self) {
      const values: unknown[] = [...match, offset, needsWholeText ? match.input : undefined];
      if (match.groups) values.push(match.groups);
      const result: unknown = Reflect.apply(replacer, self, values);
      if (typeof result === 'string') return result;
      if (!types.isPromise(result)) return String(result);
      // Left unhandled, its rejection would end the process before this error is told.
      result.catch(() => {});
      throw new SluiceError(
        'VALUE',
        'the replacer returned a promise; it must return the text itself, so it cannot be async',
      );
    },
  };
}

/** `length` stops at a default value and leaves out rest parameters, through which a function may read anything. */
function parameterCount(replacer: ReplacerFunction): number {
  const source = Function.prototype.toString.call(replacer);
  const parameters = /^[^(=]*\(([^)]*)/.exec(source)?.[1] ?? '';
  if (parameters.includes('...') || /\barguments\b/.test(source)) return Infinity;
  if (!parameters.includes('=')) return replacer.length;
  return parameters.includes('(') ? Infinity : parameters.split(',').length;
}
