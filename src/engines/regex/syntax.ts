import type { AST } from '@eslint-community/regexpp';
import { SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { quote } from '../../core/wording.js';

const regexpp = lazy<typeof import('@eslint-community/regexpp')>('@eslint-community/regexpp');

/** An element that consumes one character. With the v flag it may be a set of strings. */
export type Atom = AST.Character | AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

const ATOMS = ['Character', 'CharacterClass', 'CharacterSet', 'ExpressionCharacterClass'];

/** Not `[^]`, which Node 20 gets wrong under the v flag. */
export const ANY = String.raw`[\s\S]`;

export const isUnicode = (flags: string): boolean => /[uv]/.test(flags);

export function parse({ source, flags }: RegExp): AST.Pattern {
  const mode = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
  try {
    return new (regexpp().RegExpParser)().parsePattern(source, 0, source.length, mode);
  } catch (cause) {
    if (!(cause instanceof regexpp().RegExpSyntaxError)) throw cause;
    // Node 24 accepts some nested groups of one name, which the standard forbids.
    throw invalidPattern(source, cause);
  }
}

export function invalidPattern(text: string, cause: Error, advice?: string): SluiceError {
  const reason = cause.message.slice(cause.message.lastIndexOf(': ') + 2).toLowerCase();
  const message = `the pattern ${quote(text)} is not valid: ${reason}${advice ? `; ${advice}` : ''}`;
  return new SluiceError('OPTION', message, { cause });
}

export function isAtom(node: AST.Node): node is Atom {
  return ATOMS.includes(node.type);
}

export function isLookaround(node: AST.Node): node is AST.LookaroundAssertion {
  return node.type === 'Assertion' && (node.kind === 'lookahead' || node.kind === 'lookbehind');
}

export function isAnchor(node: AST.Node): node is AST.EdgeAssertion {
  return node.type === 'Assertion' && (node.kind === 'start' || node.kind === 'end');
}

/** The node and all below it, in source order, without looking into character classes. */
export function descendants(node: AST.Node): AST.Node[] {
  if (node.type === 'Quantifier') return [node, ...descendants(node.element)];
  if (node.type === 'Alternative') return [node, ...node.elements.flatMap(descendants)];
  return 'alternatives' in node ? [node, ...node.alternatives.flatMap(descendants)] : [node];
}

export function ancestors(node: AST.Node): AST.Node[] {
  return node.parent ? [node.parent, ...ancestors(node.parent)] : [];
}

export function groupsOf(reference: AST.Backreference): AST.CapturingGroup[] {
  return reference.ambiguous ? reference.resolved : [reference.resolved];
}

/** The most characters that an atom consumes: more than one only for `\q{…}` and properties such as `\p{RGI_Emoji}`. */
export function atomLength(atom: Atom): number {
  const LONGEST_EMOJI = 16;
  let longest = 1;
  regexpp().visitRegExpAST(atom, {
    onStringAlternativeEnter: ({ elements }) => void (longest = Math.max(longest, elements.length, 2)),
    onCharacterSetEnter(set) {
      if (set.kind === 'property' && set.strings) longest = Math.max(longest, LONGEST_EMOJI);
    },
  });
  return longest;
}

/** An atom's source, in a form that means the same next to anything: a bare `\` or `{` does not. */
export function atomSource(atom: Atom): string {
  if (atom.type !== 'Character') return atom.raw;
  const hex = atom.value.toString(16);
  return atom.value > 0xffff ? `\\u{${hex}}` : `(?:\\u${hex.padStart(4, '0')})`;
}

/** A node's source with each `^` and `$` written another way. */
export function withAnchors(node: AST.Node, anchors: Record<'start' | 'end', string>): string {
  let source = '';
  let copied = 0;
  for (const anchor of descendants(node).filter(isAnchor)) {
    source += node.raw.slice(copied, anchor.start - node.start) + anchors[anchor.kind];
    copied = anchor.end - node.start;
  }
  return source + node.raw.slice(copied);
}

export function escapeLiteral(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
