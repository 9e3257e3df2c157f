import { type Node, parseTree } from './tree.js';

// The parser's own math takes `$5 and $6` for a formula, and lets an open `$$` swallow the rest of the page.
// So formulas are taken out of the source before it is rendered, and a placeholder stands for each.

export interface Formula {
  tex: string;
  isDisplay: boolean;
  /** With its dollar signs. */
  written: string;
  /** Where it starts in the source. */
  offset: number;
}

/** No document holds a NUL. The dollar signs keep emphasis around it as it was, and the space keeps it out of URLs. */
const placeholder = (index: number): string => `$\0 ${index}$`;
export const PLACEHOLDER = /\$\0 (?<formula>\d+)\$/;

const DISPLAY = /\$\$(?!\$)(?<display>(?:\\[^]|[^\\$`]|\$(?!\$)){1,20000}?)\$\$(?!\$)/;
const QUOTED = /\$`(?<quoted>[^`]+)`\$/;
/** No space inside the dollar signs and no word outside, but for endings as in `$n$th`. That leaves prices and variables. */
const INLINE =
  /(?<![A-Za-z\d])\$(?!\s)(?<inline>(?:\\[^]|[^\\$`]){1,2000})(?<!\s)\$(?:(?![A-Za-z\d${(])|(?=(?:th|s)\b))/;
const FORMULA = `(?<!(?<!\\\\)\\$)(?:${DISPLAY.source}|${QUOTED.source}|${INLINE.source})`;
const ANY_FORMULA = new RegExp(FORMULA);
const FORMULA_HERE = new RegExp(FORMULA, 'y');

export function takeFormulas(source: string, gfm: boolean): { source: string; formulas: Formula[] } {
  const formulas: Formula[] = [];
  if (!source.includes('$') || !ANY_FORMULA.test(source)) return { source, formulas };
  const blocks = blocksByDollar(source, gfm);
  let result = '';
  let copied = 0;
  for (const offset of blocks.keys()) {
    const formula = offset < copied ? undefined : formulaAt(source, offset, blocks);
    if (!formula) continue;
    result += source.slice(copied, offset) + placeholder(formulas.push(formula) - 1);
    copied = offset + formula.written.length;
  }
  return { source: result + source.slice(copied), formulas };
}

function formulaAt(source: string, offset: number, blocks: Map<number, Node>): Formula | undefined {
  FORMULA_HERE.lastIndex = offset;
  const match = FORMULA_HERE.exec(source);
  if (!match) return;
  const [written] = match;
  const { display, quoted, inline } = match.groups as Partial<Record<string, string>>;
  const block = blocks.get(offset)!;
  const margin = written.includes('\n') ? source.slice(source.lastIndexOf('\n', offset) + 1, offset) : '';
  // What is between the dollar signs of a display may look like a list or a heading.
  const mayCrossBlocks = display !== undefined && MARGIN.test(margin) && isOneDisplay(display);
  if (blocks.get(offset + written.length - 1) !== block && !mayCrossBlocks) return;

  const depth = MARGIN_START.exec(margin)![0].split('>').length - 1;
  let tex = display ?? quoted ?? inline!;
  if (depth > 0) tex = tex.replace(new RegExp(`\\n(?:[ \\t]*>){1,${depth}}`, 'g'), '\n');
  if (block.type === 'tableCell') tex = tex.replaceAll('\\|', '|');
  return tex.trim() === '' ? undefined : { tex: tex.trim(), isDisplay: display !== undefined, written, offset };
}

/** The marks of quotations and lists before a line's text. */
const MARGIN_START = /^[ \t>*+\d.)-]*/;
const MARGIN = new RegExp(`${MARGIN_START.source}$`);

/** It has several lines, and a blank one only if the dollar signs stand on lines of their own. */
function isOneDisplay(tex: string): boolean {
  if (!/\n[ \t>]*\n/.test(tex)) return tex.includes('\n');
  return /^[ \t]*\n/.test(tex) && /\n[ \t>]*$/.test(tex);
}

const BLOCKS = new Set(['paragraph', 'heading', 'tableCell']);

/** The paragraph, heading or cell of each dollar sign that is not escaped or in code, HTML or a URL. By offset, in order. */
function blocksByDollar(source: string, gfm: boolean): Map<number, Node> {
  const blocks = new Map<number, Node>();
  const tree = parseTree(source, gfm);
  const pending = [{ node: tree, block: tree }];
  for (let next; (next = pending.pop());) {
    const { node } = next;
    const block = BLOCKS.has(node.type) ? node : next.block;
    const [start, end] = [node.position?.start.offset ?? 0, node.position?.end.offset ?? 0];
    const written = source.slice(start, end);
    const isUrl = node.type === 'link' && !written.startsWith('[');
    if (isUrl || !written.includes('$')) continue;
    for (const child of node.children?.toReversed() ?? []) pending.push({ node: child, block });
    if (node.type !== 'text') continue;
    for (const { index } of written.matchAll(/\$/g))
      if (!isEscaped(source, start + index)) blocks.set(start + index, block);
  }
  return blocks;
}

function isEscaped(source: string, offset: number): boolean {
  let start = offset;
  while (source[start - 1] === '\\') start--;
  return (offset - start) % 2 === 1;
}
