import { SluiceError } from '../convert/error.js';
import { featuresFor, satteri } from './satteri.js';

export const MAX_DEPTH = 1000;

const NESTING_TYPES = new Set(['blockquote', 'list', 'footnoteDefinition', 'emphasis', 'strong', 'delete']);

/** Fails at the first place where quotes, lists and emphasis nest too deep. It parses anew, so suspect first. */
export function checkNesting(source: string, gfm: boolean): void {
  const tree = satteri().markdownToMdast(source, { features: featuresFor(gfm) }) as Node;
  const pending = [{ node: tree, depth: 0 }];
  for (let next; (next = pending.pop());) {
    const { type, position, children = [] } = next.node;
    const depth = next.depth + Number(NESTING_TYPES.has(type));
    if (depth > MAX_DEPTH) {
      const place = { lineNumber: position?.start.line, column: position?.start.column };
      throw new SluiceError('LIMIT', 'markdown nests more than 1,000 deep', place);
    }
    for (const node of children.toReversed()) pending.push({ node, depth });
  }
}

interface Node {
  type: string;
  position?: { start: { line: number; column: number } };
  children?: Node[];
}

const TOO_MANY_MARKERS = new RegExp(
  String.raw`(?<=^|\n)((?:[ \t]*(?:>|\[\^[^\]\s]+\]:|(?:[-+*]|\d{1,9}[.)])[ \t])){${MAX_DEPTH + 1}})([^\n]*)`,
  'g',
);
const END_OF_THEMATIC_BREAK = /^(?:[- \t]*|[* \t]*)$/;

/**
 * The parser's time grows with the square of the number of quotes and lists that one line opens, so such a
 * line must not reach it whole. It may be harmless code all the same: a copy that is cut short tells which.
 */
export function checkBlockNesting(source: string, gfm: boolean): void {
  if (!hasRunOfMarkers(source)) return;
  const shortened = source.replace(TOO_MANY_MARKERS, (line, markers: string, rest: string) =>
    END_OF_THEMATIC_BREAK.test(rest) ? line : `${markers}x`,
  );
  checkNesting(shortened, gfm);
}

const STRIDE = MAX_DEPTH / 2;
const RUN_OF_MARKERS = new RegExp(String.raw`[ \t>*+\-\d.)]{${STRIDE}}`, 'y');

/** A run of MAX_DEPTH characters covers a whole stride, so a few samples stand in for reading everything. */
function hasRunOfMarkers(source: string): boolean {
  for (let at = 0; at < source.length; at += STRIDE) {
    RUN_OF_MARKERS.lastIndex = at;
    if (RUN_OF_MARKERS.test(source)) return true;
  }
  return false;
}
