import type { AST } from '@eslint-community/regexpp';
import { Barriers } from './barriers.js';
import { anyOf } from './extent.js';
import { ancestors, descendants, isAtom, isLookaround } from './syntax.js';

/** Whether an attempt may take exponential time, or that of a high power. It errs towards yes. */
export function mayExplode(nodes: AST.Node[], flags: string): boolean {
  const loops = nodes.filter((node) => node.type === 'Quantifier').filter(({ max }) => max > 8);
  return (
    nodes.filter(varies).length > 16 ||
    loops.some(({ element }) => descendants(element).some(varies)) ||
    (loops.length > 1 && !loops.every((loop) => hasOneEnd(loop, flags)))
  );
}

function varies(node: AST.Node): boolean {
  return node.type === 'Quantifier' ? node.min < node.max : 'alternatives' in node && node.alternatives.length > 1;
}

/** Giving back a character leads nowhere: the loop ends the pattern, or cannot match what follows, as in `\w+@`. */
function hasOneEnd(loop: AST.Quantifier, flags: string): boolean {
  if (!isAtom(loop.element) || ancestors(loop).some(isLookaround)) return false;
  const next = after(loop);
  if (next?.type !== 'Character') return next?.type === 'Pattern';
  return next.value < 0x80 && new Barriers(anyOf([loop.element]), flags).has(next.value);
}

/** What is matched next, or the pattern at its end. Nothing at the end of a group that repeats. */
function after(node: AST.Element): AST.Node | undefined {
  if (node.parent.type !== 'Alternative') return undefined;
  const { elements, parent } = node.parent;
  return elements[elements.indexOf(node) + 1] ?? (parent.type === 'Pattern' ? parent : after(parent));
}
