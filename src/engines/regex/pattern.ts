import type { AST } from '@eslint-community/regexpp';
import { mayExplode } from './backtracking.js';
import { Barriers } from './barriers.js';
import type { Literal } from './byte-search.js';
import { anyOf, atomsAmong, canBeEmpty, maxReach } from './extent.js';
import { narrowPattern } from './narrow.js';
import { partialPattern } from './partial.js';
import { requiredLiteral } from './prefilter.js';
import {
  ancestors,
  type Atom,
  descendants,
  escapeLiteral,
  isAnchor,
  isAtom,
  isLookaround,
  isUnicode,
  parse,
} from './syntax.js';

/** What the scanner needs to know about a pattern. Worked out once, and shared by all files. */
export interface Pattern {
  /** The user's pattern, made global so that a search can start anywhere. */
  regex: RegExp;
  /** See narrow.ts. */
  narrow?: RegExp;
  /** See prefilter.ts. Only where each line can be searched by itself. */
  literal?: Literal;
  /** See partial.ts. Missing for syntax that is not analysed; the text is then searched whole. */
  partial?: RegExp;
  firstOnly: boolean;
  unicode: boolean;
  captureCount: number;
  groupNames: string[];
  /** An attempt reads no further than `reach` units from its start, and never past a barrier. */
  ahead: { reach: number; barriers: Barriers };
  /** The same, looking back. */
  behind: { reach: number; barriers: Barriers };
  /** Every match counts, and none is empty, so a native global search finds just what the scanner would. */
  isPlainSearch: boolean;
  /** Characters that the pattern cannot tell from the text's edge: what lies between two can be searched by itself. */
  edges?: Barriers;
  /** It matches only ASCII and treats all else alike, so it finds the same in UTF-8 bytes as in their text. */
  isAsciiOnly: boolean;
  /** See backtracking.ts. */
  mayExplode: boolean;
}

/** A string stands for every occurrence of itself. */
export function analyse(target: RegExp | string, { everyMatch = false, lines = false } = {}): Pattern {
  const search = typeof target === 'string' ? new RegExp(escapeLiteral(target), 'g') : target;
  const firstOnly = !search.global && !everyMatch;
  const root = parse(search);
  const nodes = descendants(root);
  // If `.*x` fails at one place in a line it fails at all later ones, and to try them takes quadratic time.
  const sticky =
    search.sticky ||
    (lines && search.dotAll && startsWithAnything(root) && !nodes.some(({ type }) => type === 'Backreference'));
  const flags = `${search.flags.replace(/[dgy]/g, '')}g${sticky ? 'y' : ''}`;
  const groups = nodes.filter((node) => node.type === 'CapturingGroup');
  const unicode = isUnicode(flags);
  const unitsPerCharacter = unicode ? 2 : 1;
  const barriersTo = (some: AST.Node[]): Barriers => new Barriers(anyOf(atomsAmong(some)), flags);
  const lookbehinds = nodes.filter((node) => isLookaround(node) && node.kind === 'lookbehind');
  const lookbehindReach = lookbehinds.reduce((sum, node) => sum + maxReach(node), 0);
  // Under `(?i:…)` and its kin an atom means something else than it does alone.
  const isPlain = !nodes.some((node) => node.type === 'Group' && node.modifiers);
  const consumes = isPlain && !canBeEmpty(root);
  const isPlainSearch = consumes && !firstOnly && !sticky;
  const edges = isPlainSearch ? edgesOf(nodes, flags) : undefined;

  return {
    regex: new RegExp(search.source, flags),
    narrow: narrowPattern(search.source, flags),
    literal: (lines ? isPlain : staysInLine({ edges })) ? requiredLiteral(root, flags) : undefined,
    partial: isPlain ? partialPattern(root, flags) : undefined,
    firstOnly,
    unicode,
    captureCount: groups.length,
    groupNames: groups.flatMap(({ name }) => name ?? []),
    // One character more, in both directions, for \b and the anchors.
    ahead: { reach: (maxReach(root) + 1) * unitsPerCharacter, barriers: barriersTo(nodes.filter(movesForward)) },
    behind: {
      reach: (lookbehindReach + 1) * unitsPerCharacter,
      barriers: barriersTo(lookbehinds.flatMap(descendants)),
    },
    isPlainSearch,
    edges,
    isAsciiOnly: consumes && isAsciiOnly(nodes, flags),
    mayExplode: mayExplode(nodes, flags),
  };
}

function startsWithAnything({ alternatives }: AST.Pattern | AST.CapturingGroup): boolean {
  const [first] = alternatives[0].elements as (AST.Element | undefined)[];
  if (alternatives.length > 1) return false;
  if (first?.type === 'CapturingGroup') return startsWithAnything(first);
  return first?.type === 'Quantifier' && first.max === Infinity && first.element.raw === '.';
}

/** Whether each line can be searched by itself. */
export function staysInLine({ edges }: Pick<Pattern, 'edges'>): boolean {
  return edges?.has(0x0a) ?? false;
}

/** A lookbehind moves the other way, and a lookahead of one character does not move. */
function movesForward(node: AST.Node): boolean {
  if (!isAtom(node) && node.type !== 'Backreference') return false;
  const nearest = ancestors(node).find(isLookaround);
  if (!nearest) return true;
  if (nearest.kind === 'lookbehind') return false;
  return maxReach(nearest) > 1 || !nearest.alternatives.every(({ elements }) => elements.every(isAtom));
}

const isWordBoundary = (node: AST.Node): boolean => node.type === 'Assertion' && node.kind === 'word';

function edgesOf(nodes: AST.Node[], flags: string): Barriers | undefined {
  const hasAnchors = nodes.some(isAnchor);
  if (hasAnchors && !flags.includes('m')) return undefined;
  const unlikeTheEdge = [anyOf(atomsAmong(nodes))];
  if (hasAnchors) unlikeTheEdge.push(String.raw`[^\n\r\u2028\u2029]`);
  if (nodes.some(isWordBoundary)) unlikeTheEdge.push(String.raw`\w`);
  return new Barriers(unlikeTheEdge.join('|'), flags);
}

function isAsciiOnly(nodes: AST.Node[], flags: string): boolean {
  // Unicode's case folding pairs "k" and "s" with letters beyond ASCII, and two more characters end a line.
  if (flags.includes('i') && isUnicode(flags)) return false;
  if (flags.includes('m') && nodes.some(isAnchor)) return false;
  return nodes.filter(isAtom).every(isAsciiAtom);
}

function isAsciiAtom(node: Atom | AST.CharacterClassElement): boolean {
  switch (node.type) {
    case 'Character':
      return node.value < 0x80;
    case 'CharacterClassRange':
      return node.max.value < 0x80;
    case 'CharacterSet':
      return (node.kind === 'digit' || node.kind === 'word') && !node.negate;
    case 'CharacterClass':
      return !node.negate && node.elements.every(isAsciiAtom);
    default:
      return false;
  }
}
