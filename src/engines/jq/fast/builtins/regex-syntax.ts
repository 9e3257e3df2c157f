import { decline } from '../decline.js';

/** A pattern of Oniguruma's, rewritten for JavaScript. */
export interface Translation {
  source: string;
  /** Of each capturing group. */
  names: (string | null)[];
  /** It asks what kind a character is, which depends on the version of Unicode. */
  usesClasses: boolean;
}

interface Piece {
  source: string;
  canBeEmpty: boolean;
  /** It can match in only one way, so a loop over it cannot backtrack without end. */
  isRigid: boolean;
}

const WORD = String.raw`\p{L}\p{Nd}_`;
const CLASSES: Record<string, string> = { d: String.raw`\p{Nd}`, s: String.raw`\p{White_Space}`, w: WORD };
const ANCHORS: Record<string, string> = {
  '^': '^',
  $: String.raw`(?=\n?$)`,
  '\\A': '^',
  '\\z': '$',
  '\\b': `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`,
};

const ANCHOR = /[$^]|\\[Azb]/y;
const GROUP = /\((?:\?:|\?<([a-z_]\w*)>|(?![?*]))/iy;
const QUANTIFIER = /(?:[*+?]|\{(\d{1,3})(,\d{0,3})?\})(\??)/y;
const CHARACTER = /\\[tnr]|\\[ -/:-@[-`{-~]|[^\\]/uy;
const CLASS = /\\([dsw])/iy;

/** Declines all syntax but that on which the two engines surely agree. */
export function translate(pattern: string): Translation {
  const names: Translation['names'] = [];
  let usesClasses = false;
  let at = 0;

  function take(syntax: RegExp): RegExpExecArray | null {
    syntax.lastIndex = at;
    const match = syntax.exec(pattern);
    if (match) at = syntax.lastIndex;
    return match;
  }

  const skip = (sign: string): boolean => pattern[at] === sign && Boolean(++at);

  function character(forbidden: string): string {
    const [text] = take(CHARACTER) ?? decline();
    if (forbidden.includes(text)) decline();
    return /^\\[tnr]/.test(text) ? text : `\\u{${text.codePointAt(text[0] === '\\' ? 1 : 0)!.toString(16)}}`;
  }

  function set(): string {
    let source = skip('^') ? '^' : '';
    const start = at;
    do {
      const named = take(CLASS);
      usesClasses ||= named !== null;
      if (named) source += CLASSES[named[1]] ?? decline();
      else source += character(at === start || pattern[at + 1] === ']' ? '[]&' : '[]&-');
      if (pattern[at + 1] !== ']' && skip('-')) source += named ? decline() : `-${character('[]&-')}`;
    } while (!skip(']'));
    return `[${source}]`;
  }

  function single(): string {
    const named = take(CLASS)?.[1];
    usesClasses ||= named !== undefined;
    if (named) return named in CLASSES ? `[${CLASSES[named]}]` : `[^${CLASSES[named.toLowerCase()]}]`;
    return skip('.') ? '[^\\n]' : skip('[') ? set() : character('*+?{}(]');
  }

  function group([opening, name]: RegExpExecArray): Piece {
    if (name && names.includes(name)) decline();
    if (opening !== '(?:') names.push(name ?? null);
    const inner = alternatives();
    return skip(')') ? { ...inner, source: `${opening === '(?:' ? opening : '('}${inner.source})` } : decline();
  }

  function term(): Piece {
    const anchor = take(ANCHOR)?.[0];
    usesClasses ||= anchor === '\\b';
    if (anchor) return { source: ANCHORS[anchor], canBeEmpty: true, isRigid: true };
    const opening = take(GROUP);
    const groupsBefore = names.length + Number(opening !== null && opening[0] !== '(?:');
    const atom = opening ? group(opening) : { source: single(), canBeEmpty: false, isRigid: true };
    const quantifier = take(QUANTIFIER);
    if (!quantifier) return atom;
    const [text, least, range, lazy] = quantifier;
    const isLoop = text[0] !== '?';
    const isEndless = isLoop && (least === undefined || range === ',');
    // The engines differ on an empty turn of a loop, on what a loop's earlier turns captured, and on `{2}?`.
    if (atom.canBeEmpty || (isLoop && names.length > groupsBefore) || (least && !range && lazy)) decline();
    if (isEndless && !atom.isRigid) decline();
    return { source: atom.source + text, canBeEmpty: text[0] !== '+' && !Number(least), isRigid: false };
  }

  function alternatives(): Piece {
    const terms: Piece[] = [];
    while (at < pattern.length && !'|)'.includes(pattern[at])) terms.push(term());
    const source = terms.map((piece) => piece.source).join('');
    const canBeEmpty = terms.every((piece) => piece.canBeEmpty);
    if (!skip('|')) return { source, canBeEmpty, isRigid: terms.every((piece) => piece.isRigid) };
    const rest = alternatives();
    return { source: `${source}|${rest.source}`, canBeEmpty: canBeEmpty || rest.canBeEmpty, isRigid: false };
  }

  const { source } = alternatives();
  return at === pattern.length ? { source, names, usesClasses } : decline();
}
