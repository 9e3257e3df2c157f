import type { AST } from '@eslint-community/regexpp';
import { anyOf, atomsAmong, maxReach } from './extent.js';
import { ANY, type Atom, atomLength, atomSource, descendants, isAtom, withAnchors } from './syntax.js';

/**
 * Stands in for the text that has not arrived yet. A partial pattern runs on the text so far with this one
 * character appended, and behaves as its original does until any part of it reaches that character. Then it
 * consumes it, and all the rest succeeds. So a match that includes it is open, and any other result is final.
 */
export const UNKNOWN = '\0';

/** Consumes the unknown character, or is past it already. `$` is the true end: the partial pattern has no m flag. */
const END = `${ANY}?$`;

const LINE_ANCHORS = { start: String.raw`(?<=^|[\n\r\u2028\u2029])`, end: String.raw`(?=[\n\r\u2028\u2029])` };
const TEXT_ANCHORS = { start: '^', end: '$' };

/** The partial pattern keeps the groups of the original, so its final matches can be used as they are. */
export function partialPattern(pattern: AST.Pattern, flags: string): RegExp {
  const anchors = flags.includes('m') ? LINE_ANCHORS : TEXT_ANCHORS;

  /** A `probe` only asks whether a lookahead could reach the end. It may match too much, and adds no groups. */
  function partial(node: AST.Element, probe: boolean): string {
    if (isAtom(node)) return atom(node);
    switch (node.type) {
      case 'Group':
        return `(?:${alternatives(node, probe)})`;
      case 'CapturingGroup':
        return `(${probe ? '?:' : node.name ? `?<${node.name}>` : ''}${alternatives(node, probe)})`;
      case 'Quantifier':
        return quantifier(node, probe);
      case 'Backreference': {
        const run = runOver([node], maxReach(node));
        return probe ? `(?:${run}(?:${END})?)` : `(?:${node.raw}|${run}${END})`;
      }
      case 'Assertion':
        return `(?:${reachesEnd(node)}|${probe && hasGroups(node) ? '' : withAnchors(node, anchors)})`;
    }
  }

  function alternatives(node: { alternatives: AST.Alternative[] }, probe: boolean): string {
    return node.alternatives.map(({ elements }) => elements.map((one) => partial(one, probe)).join('')).join('|');
  }

  function quantifier({ element, min, max, greedy }: AST.Quantifier, probe: boolean): string {
    const times = count(min, max) + (greedy ? '' : '?');
    if (!isAtom(element) || atomLength(element) > 1) return `(?:${partial(element, probe)})${times}`;
    // A repeated character stays one: `(?:x|END)*` overflows the engine's stack on a long run.
    const one = atomSource(element);
    return greedy
      ? `(?:${one}${times}(?:${END})?|${one}${count(0, min)}${END})`
      : `(?:${one}${times}|${one}${count(0, max)}${END})`;
  }

  function reachesEnd(node: AST.Assertion): string {
    if (node.kind === 'lookahead') return `(?:${alternatives(node, true)})$`;
    if (node.kind === 'start') return '$';
    if (node.kind !== 'lookbehind') return END;
    const assertions = descendants(node).filter((inner) => inner.type === 'Assertion');
    if (assertions.every(({ kind }) => kind === 'lookbehind' || kind === 'start')) return '$';
    const lookaheads = assertions.filter(({ kind }) => kind === 'lookahead');
    const reach = lookaheads.reduce((sum, lookahead) => sum + maxReach(lookahead), 0);
    return runOver(lookaheads.flatMap(descendants), reach + 1) + END;
  }

  /** An alternative's first atom stays bare, which lets the engine skip ahead to where it occurs. */
  const source = pattern.alternatives.map(({ elements }) =>
    elements
      .map((one, index) =>
        index === 0 && isAtom(one) && atomLength(one) === 1 ? atomSource(one) : partial(one, false),
      )
      .join(''),
  );
  return new RegExp(source.join('|'), flags.replace('m', ''));
}

function atom(node: Atom): string {
  const length = atomLength(node);
  return length === 1 ? `(?:${atomSource(node)}|${END})` : `(?:${runOver([node], length)}${END}|${node.raw})`;
}

/** Any start of something that the nodes could consume, short of its full `length`. */
function runOver(nodes: AST.Node[], length: number): string {
  return anyOf(atomsAmong(nodes)) + count(0, Math.max(length - 1, 0));
}

function count(min: number, max: number): string {
  return `{${min},${max > 2 ** 30 ? '' : max}}`;
}

function hasGroups(node: AST.Node): boolean {
  return descendants(node).some(({ type }) => type === 'CapturingGroup' || type === 'Backreference');
}
