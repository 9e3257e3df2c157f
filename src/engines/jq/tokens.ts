/** What a filter says, in words, numbers, strings and signs. It takes any text: only real jq judges a filter. */
export interface Token {
  /** A `key` is a word where an object's key stands. A `fragment` is a piece of a string with `\(…)` in it. */
  kind: 'field' | 'variable' | 'word' | 'key' | 'number' | 'string' | 'fragment' | 'sign';
  text: string;
}

// A backslash continues a comment on the next line.
const BLANK = /(?:[ \t\r\n]+|#(?:\\\r?\n|\\[^]|[^\n])*)*/y;
const REST_OF_STRING = /(?:[^"\\]+|\\[^(])*("|\\\()?/y;

const PATTERNS: [Token['kind'], RegExp][] = [
  ['field', /\.[a-z_]\w*/iy],
  ['variable', /\$[a-z_]\w*(?:::[a-z_]\w*)*/iy],
  ['word', /@?[a-z_]\w*(?:::[a-z_]\w*)*/iy],
  ['number', /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy],
  ['sign', /\?\/\/|\/\/=?|[-+*/%|=!<>]=|\.\.|[^]/y],
];

export function tokenize(filter: string): Token[] {
  const tokens: Token[] = [];
  /** The brackets and `if`s that are open, and a quote for each interpolation. */
  const open: string[] = [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(filter);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function restOfString(opening: string): Token {
    const [rest, ending] = take(REST_OF_STRING)!;
    if (ending === '\\(') open.push('"');
    return { kind: opening === '"' && ending === '"' ? 'string' : 'fragment', text: opening + rest };
  }

  function next(): Token {
    const [kind, pattern] = PATTERNS.find(([, candidate]) => ((candidate.lastIndex = at), candidate.test(filter)))!;
    const [text] = take(pattern)!;
    if (text === '"') return restOfString(text);
    if (['(', '[', '{'].includes(text)) open.push(text);
    if ([')', ']', '}'].includes(text) && open.pop() === '"') return restOfString(text);
    const isKey = kind === 'word' && open.at(-1) === '{' && ['{', ','].includes(tokens.at(-1)!.text);
    if (isKey) return { kind: 'key', text };
    if (text === 'if') open.push(text);
    if (text === 'end' && open.at(-1) === 'if') open.pop();
    return { kind, text };
  }

  while ((take(BLANK), at < filter.length)) tokens.push(next());
  return tokens;
}
