import { SluiceError } from '../../core/error.js';
import { hasMoreThan } from './count.js';
import { parseTree } from './tree.js';

const MAX_DEPTH = 1000;

const NESTING_TYPES = new Set(['blockquote', 'list', 'footnoteDefinition', 'emphasis', 'strong', 'delete']);

/** Fails at the first place where quotes, lists and emphasis nest too deep. It parses anew, so suspect first. */
export function checkNesting(source: string, gfm: boolean): void {
  const pending = [{ node: parseTree(source, gfm), depth: 0 }];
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

const NESTING_TAG = /<\/?(?:blockquote|ul|ol|em|strong|del)\b/g;

/** Whether the tags of a page nest past the limit. Raw HTML counts too, so only `checkNesting` is sure. */
export function seemsTooDeep(source: string, html: Buffer, tagCount: number): boolean {
  if (tagCount <= 2 * MAX_DEPTH) return false;
  // Half the levels must be emphasis, at two marks each, or else blocks, whose markers stand in one line.
  if (!hasMoreThan(MAX_DEPTH, '*_~', source) && !hasRunOfMarkers(source)) return false;
  let depth = 0;
  const tags = html.toString('latin1').match(NESTING_TAG) ?? [];
  return tags.some((tag) => (depth = Math.max(0, depth + (tag[1] === '/' ? -1 : 1))) > MAX_DEPTH);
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

/** A tab indents by two levels, so half of MAX_DEPTH levels take at least twice this many characters. */
const STRIDE = MAX_DEPTH / 8;
const MARKERS = String.raw`[ \t>*+\-\d.)]`;
const RUN_HERE = new RegExp(`${MARKERS}{${STRIDE}}`, 'y');
/** Markers start a line or follow a footnote's label, which the padding and rules of a wide table do not. */
const LEADING_RUN = new RegExp(`(?:^|[\\n:])${MARKERS}{${STRIDE}}`);

/** A run of two strides covers a whole one, so a few samples mostly stand in for reading everything. */
function hasRunOfMarkers(source: string): boolean {
  for (let at = 0; at + STRIDE <= source.length; at += STRIDE) {
    // Most stretches have a letter in one of these places, and every marker is below 0x40.
    if ((source.charCodeAt(at) | source.charCodeAt(at + 3) | source.charCodeAt(at + 9)) > 0x3f) continue;
    RUN_HERE.lastIndex = at;
    if (RUN_HERE.test(source)) return LEADING_RUN.test(source);
  }
  return false;
}
