import type { AST } from '@eslint-community/regexpp';
import { Position } from '../../core/text/position.js';
import { decode } from '../../core/text/utf8.js';

const SHORTEST_LITERAL = 3;
/** With more hits in a chunk, cutting out their lines costs more than searching it all. */
const MOST_HITS = 48;

/** The longest run of plain ASCII that every match holds, if there is one worth looking for. */
export function requiredLiteral(root: AST.Pattern, flags: string): string | undefined {
  if (flags.includes('i')) return undefined;
  const runs = spelledOut(root).split('\0');
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  return longest.length >= SHORTEST_LITERAL ? longest : undefined;
}

/** What a node always matches, with a NUL for each part that varies. */
function spelledOut(node: AST.Pattern | AST.Element): string {
  if (node.type === 'Character') return node.value < 0x80 ? String.fromCharCode(node.value) : '\0';
  if (node.type === 'Quantifier') return node.min > 0 ? `\0${spelledOut(node.element)}\0` : '\0';
  const isSequence = node.type === 'Pattern' || node.type === 'Group' || node.type === 'CapturingGroup';
  return isSequence && node.alternatives.length === 1 ? node.alternatives[0].elements.map(spelledOut).join('') : '\0';
}

/**
 * The text of a chunk with the lines emptied that lack the literal, which spares both decoding and searching them.
 * For a pattern that stays in its line it has the same matches, in the same places.
 */
export function promisingLines(bytes: Buffer, literal: string, asBytes: boolean): string {
  const view = bytes.toString('latin1');
  const textOf = (start: number, end: number): string =>
    asBytes ? view.slice(start, end) : decode(bytes.subarray(start, end));
  // The first line and the last may go on in other chunks, so only those between them can be emptied.
  const lastLine = view.lastIndexOf('\n') + 1;
  let done = view.indexOf('\n') + 1;
  let text = textOf(0, done);
  for (let hits = 0; done < lastLine && hits < MOST_HITS; hits++) {
    const hit = view.indexOf(literal, done);
    const start = hit < 0 ? lastLine : view.lastIndexOf('\n', hit) + 1;
    const end = start === lastLine ? start : view.indexOf('\n', hit) + 1;
    text += emptied(view.slice(done, start)) + textOf(start, end);
    done = end;
  }
  return text + textOf(done, view.length);
}

/** As many empty lines as `Position` counts in these, where a lone CR ends one too. */
function emptied(lines: string): string {
  return '\n'.repeat(new Position().advance(lines).place.lineNumber - 1);
}
