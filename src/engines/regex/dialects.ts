import { SluiceError } from '../../core/error.js';

// What people bring along from PCRE, POSIX and Python. JavaScript would read most of it as plain letters, and say nothing.

const r = String.raw;

const POSIX_CLASSES = {
  alnum: r`\p{L}\p{N}`,
  alpha: r`\p{L}`,
  blank: r` \t`,
  cntrl: r`\p{Cc}`,
  digit: r`\d`,
  graph: '!-~',
  lower: r`\p{Ll}`,
  print: ' -~',
  punct: r`\p{P}\p{S}`,
  space: r`\s`,
  upper: r`\p{Lu}`,
  xdigit: r`\da-fA-F`,
};

const LETTERS: Record<string, string> = {
  A: r`(?<![\s\S])`,
  z: r`(?![\s\S])`,
  Z: r`(?=\n?(?![\s\S]))`,
  h: r`[ \t]`,
  H: r`[^ \t]`,
  R: r`(?:\r\n|[\n\r])`,
  N: r`[^\n]`,
  X: r`\P{M}\p{M}*`,
  K: 'a lookbehind, (?<=…),',
  G: '--flags y',
  Q: 'a backslash before each special character, or use -F,',
  e: r`\x1b`,
  a: r`\x07`,
};

interface Token {
  text: string;
  index: number;
  isInClass: boolean;
}

/** Escapes, counts in braces, and single characters. A class's own brackets count as inside it. */
function* tokensOf(pattern: string): Generator<Token> {
  let isInClass = false;
  for (const { 0: text, index } of pattern.matchAll(/\\[pPux]\{[\w=]*\}|\\[^]|\{\d+(?:,\d*)?\}|[^]/gu)) {
    isInClass ||= text === '[';
    yield { text, index, isInClass };
    isInClass &&= text !== ']';
  }
}

export function refuseOtherDialects(pattern: string): void {
  const refuse = (theirs: string, ours: string): never => {
    throw new SluiceError('OPTION', `PATTERN is a JavaScript regex: write ${ours} for ${theirs}`);
  };
  for (const [name, spelling] of pattern.includes('[:') ? Object.entries(POSIX_CLASSES) : []) {
    if (new RegExp(r`(?<!\\)\[:${name}:\]`).test(pattern)) refuse(`[[:${name}:]]`, `[${spelling}]`);
  }
  let wasInClass = false;
  for (const { text, index, isInClass } of tokensOf(pattern)) {
    const rest = pattern.slice(index);
    const startsClass = text === '[' && !wasInClass;
    wasInClass = isInClass && text !== ']';
    let found;
    if (text[0] === '\\' && Object.hasOwn(LETTERS, text.slice(1))) refuse(text, LETTERS[text[1]]);
    if (text.startsWith('\\x{')) refuse(text, `\\u${text.slice(2)}`);
    if ((found = /^\\([pP])([A-Z])/.exec(rest))) refuse(found[0], `\\${found[1]}{${found[2]}}`);
    if (startsClass && (found = /^\[(\^(?=\]\[?\])|)\]([^\]]*\])/.exec(rest)))
      refuse(found[0], `[${found[1]}\\]${found[2]}`);
    if (isInClass) continue;
    if ((found = /^\(\?P<(\w+)>/.exec(rest))) refuse(`${found[0]}…)`, `(?<${found[1]}>…)`);
    if ((found = /^\(\?P=(\w+)\)/.exec(rest))) refuse(found[0], `\\k<${found[1]}>`);
  }
}

/** sed's and grep's `\<` or `\>`, if the pattern has one. It may also be a needless escape in a pattern for HTML. */
export function wordEdgeIn(pattern: string): string | undefined {
  return [...tokensOf(pattern)].find(({ text, isInClass }) => !isInClass && /^\\[<>]$/.test(text))?.text;
}

/** Whether the pattern has an escape that is plain letters without the u flag. */
export function needsUnicode(pattern: string): boolean {
  return [...tokensOf(pattern)].some(({ text }) => /^\\[pPu]\{/.test(text));
}

/** The u flag refuses an escape that is not needed, such as `\"`. */
export function withoutNeedlessEscapes(pattern: string): string {
  return pattern.replace(/\\([^])/gu, (escape, character: string) => {
    if (/[a-zA-Z\d^$\\.*+?()[\]{}|/]/.test(character)) return escape;
    // As a code, it cannot join its neighbours to make a range or a count.
    return character < '\x80' ? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}` : character;
  });
}

/** The u flag also refuses a bare brace or bracket, and the dash in `[\w-.]`. */
export function withStrictEscapes(pattern: string): string {
  const tokens = [...tokensOf(pattern)];
  const isSet = (token?: Token): boolean => /^\\[dswp]/i.test(token?.text ?? '');
  const isBare = ({ text, isInClass }: Token, at: number): boolean =>
    isInClass ? text === '-' && (isSet(tokens[at - 1]) || isSet(tokens[at + 1])) : /^[{}\]]$/.test(text);
  return tokens.map((token, at) => (isBare(token, at) ? '\\' : '') + token.text).join('');
}
