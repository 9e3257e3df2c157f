import type { AST } from '@eslint-community/regexpp';

const SHORTEST_LITERAL = 3;
/** With more hits in a chunk, cutting out their lines costs more than searching it all. */
const MOST_HITS = 48;
/** To skip fewer bytes than this costs more than to search them. */
const SHORTEST_SKIP = 256;
const LF = 0x0a;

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

export interface Searcher {
  search(bytes: Buffer): void;
  /** Gets whole lines that lack the literal. */
  skip(lines: Buffer): void;
}

/** Returns what takes a file's chunks, and spares the lines that lack the literal both decoding and searching. */
export function prefilter(literal: string | undefined, searcher: Searcher): (chunk: Buffer) => void {
  if (literal === undefined) return (chunk) => searcher.search(chunk);
  const needle = Buffer.from(literal);
  return (chunk) => {
    // The first line and the last may go on in other chunks, so only those between them can be skipped.
    const lastLine = chunk.lastIndexOf(LF) + 1;
    let done = 0;
    for (let from = chunk.indexOf(LF) + 1, hits = 0; from < lastLine && hits < MOST_HITS; hits++) {
      const hit = chunk.indexOf(needle, from);
      const end = hit < 0 ? lastLine : chunk.lastIndexOf(LF, hit) + 1;
      if (end - from >= SHORTEST_SKIP) {
        searcher.search(chunk.subarray(done, from));
        searcher.skip(chunk.subarray(from, (done = end)));
      }
      from = end === lastLine ? end : chunk.indexOf(LF, hit) + 1;
    }
    if (done < chunk.length) searcher.search(chunk.subarray(done));
  };
}
