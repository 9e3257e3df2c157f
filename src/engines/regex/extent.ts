import type { AST } from '@eslint-community/regexpp';
import { ANY, type Atom, atomLength, atomSource, descendants, groupsOf, isAtom, isLookaround } from './syntax.js';

// How far a part of a pattern can get from where it starts, and over which characters. Every answer errs on the wide side.

/** In characters. Lookarounds count as if they consumed what they look at, so this also bounds how far the node sees. */
export function maxReach(node: AST.Node, within: AST.Node[] = []): number {
  const reach = (child: AST.Node): number => maxReach(child, within);
  if (isAtom(node)) return atomLength(node);
  if (node.type === 'Alternative') return node.elements.reduce((sum, element) => sum + reach(element), 0);
  if (node.type === 'Quantifier') return node.max * reach(node.element) || 0;
  if (node.type === 'Backreference') {
    if (within.includes(node)) return Infinity;
    return Math.max(...groupsOf(node).map((group) => maxReach(group, [...within, node])));
  }
  return 'alternatives' in node ? Math.max(...node.alternatives.map(reach)) : 0;
}

export function canBeEmpty(node: AST.Node): boolean {
  if (isAtom(node)) return atomLength(node) > 1;
  if (node.type === 'Alternative') return node.elements.every(canBeEmpty);
  if (node.type === 'Quantifier') return node.min === 0 || canBeEmpty(node.element);
  return 'alternatives' in node && !isLookaround(node) ? node.alternatives.some(canBeEmpty) : true;
}

/** The atoms among some nodes, and those of the groups that their back-references repeat. */
export function atomsAmong(nodes: AST.Node[]): Atom[] {
  const all = new Set(nodes);
  for (const node of all) {
    if (node.type !== 'Backreference') continue;
    for (const inner of groupsOf(node).flatMap(descendants)) all.add(inner);
  }
  return [...all].filter(isAtom);
}

/** A pattern for one character that any of the atoms may consume. */
export function anyOf(atoms: Atom[]): string {
  const sources = [...new Set(atoms.map(characterOf))];
  if (sources.length < 2) return sources[0] ?? '[]';
  // The lookahead keeps atoms that overlap from multiplying the ways to match a run.
  return `(?:(?=${sources.join('|')})${ANY})`;
}

function characterOf(atom: Atom): string {
  if (atomLength(atom) === 1) return atomSource(atom);
  return atom.raw.includes('\\q') ? ANY : `(?:(?=.|${atom.raw})${ANY})`;
}
