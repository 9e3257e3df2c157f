import type { Pattern } from './pattern.js';

/** What a match becomes. */
export interface Replacement {
  /** `offset` is the match's place in the whole text. */
  for(match: RegExpExecArray, offset: number, self: unknown): string;
  /** It reads text outside the match. */
  needsWholeText: boolean;
  /** Set when `String.prototype.replace` can be given the same thing. */
  template?: string;
}

type ReplacerFunction = (match: string, ...rest: never) => unknown;

type Part = string | ((match: RegExpExecArray) => string | undefined);

export function escapeTemplate(text: string): string {
  return text.replaceAll('$', '$$$$');
}

/** Reads `$1`, `$<name>`, `$&` and the rest by the rules of `String.prototype.replace`. */
export function fromTemplate(template: string, { captureCount, groupNames }: Pattern): Replacement {
  const tokens = template.split(groupNames.length > 0 ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/);
  const parts = tokens.flatMap((token, index) => (index % 2 === 0 ? token : partsFor(token, captureCount)));
  return {
    template,
    needsWholeText: tokens.some((token, index) => index % 2 === 1 && (token === '$`' || token === "$'")),
    for(match) {
      let text = '';
      for (const part of parts) text += typeof part === 'string' ? part : (part(match) ?? '');
      return text;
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
      return String(Reflect.apply(replacer, self, values));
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
