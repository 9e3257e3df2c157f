import type { AST } from '@eslint-community/regexpp';
import { CHUNK_SIZE, NOTHING } from '../../core/converter.js';
import { windows1252Byte } from '../../core/text/windows-1252.js';
import { Literal } from './byte-search.js';
import { isUnicode } from './syntax.js';

const SHORTEST_LITERAL = 3;
/** With more hits in a chunk, cutting out their lines costs more than searching it all. */
const MOST_HITS = 48;
/** To skip fewer bytes than this costs more than to search them. */
const SHORTEST_SKIP = 256;
const LF = 0x0a;

/** A line this long is never skipped. Under a lower `maxBuffer`, skipping would decide whether a line fails. */
export const LONGEST_SKIPPED_LINE = 8 * CHUNK_SIZE;

/** The longest run of text that every match holds, if there is one worth looking for. */
export function requiredLiteral(root: AST.Pattern, flags: string): Literal | undefined {
  const ignoresCase = flags.includes('i');
  function hasOneSpelling(code: number): boolean {
    // Unicode's case folding pairs "k" and "s" with letters beyond ASCII.
    if (code < 0x80) return !(ignoresCase && isUnicode(flags) && /[ks]/i.test(String.fromCharCode(code)));
    const character = String.fromCodePoint(code);
    // One that Windows-1252 has may stand in the file as a stray.
    return !ignoresCase && character.isWellFormed() && windows1252Byte(character) === undefined;
  }

  /** What a node always matches, with a NUL for each part that varies. */
  function spelledOut(node: AST.Pattern | AST.Element): string {
    if (node.type === 'Character') return hasOneSpelling(node.value) ? String.fromCodePoint(node.value) : '\0';
    if (node.type === 'Quantifier') return node.min > 0 ? `\0${spelledOut(node.element)}\0` : '\0';
    const isSequence = node.type === 'Pattern' || node.type === 'Group' || node.type === 'CapturingGroup';
    return isSequence && node.alternatives.length === 1 ? node.alternatives[0].elements.map(spelledOut).join('') : '\0';
  }

  const runs = spelledOut(root).split('\0');
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  return Buffer.byteLength(longest) >= SHORTEST_LITERAL ? new Literal(longest, ignoresCase) : undefined;
}

export interface Searcher {
  search(bytes: Buffer): void;
  /** Gets whole lines that lack the literal. */
  skip(lines: Buffer): void;
}

/** Takes a file's chunks, and spares the lines that lack the literal both decoding and searching. */
export class Prefilter {
  /** The start of a line, which the next chunk may show to lack the literal. */
  #held = NOTHING;
  #isAtLineStart = true;

  /** `mayWait` says that more input is sure to come at once, so the end of a chunk can be held until then. */
  constructor(
    private readonly literal: Literal | undefined,
    private readonly searcher: Searcher,
    private readonly mayWait: boolean,
  ) {}

  write(chunk: Buffer): void {
    const { literal, searcher } = this;
    const lastLine = literal ? chunk.lastIndexOf(LF) + 1 : 0;
    if (!literal || lastLine === 0) {
      this.flush();
      this.#isAtLineStart = false;
      return searcher.search(chunk);
    }
    let done = 0;
    if (this.#held.length > 0 || !this.#isAtLineStart) {
      done = chunk.indexOf(LF) + 1;
      const line = Buffer.concat([this.#held, chunk.subarray(0, done)]);
      this.#held = NOTHING;
      if (this.#isAtLineStart && literal.searchIn(line)(0) < 0) searcher.skip(line);
      else searcher.search(line);
    }
    for (const { start, end } of linesWithout(literal, chunk, done, lastLine)) {
      if (start > done) searcher.search(chunk.subarray(done, start));
      searcher.skip(chunk.subarray(start, (done = end)));
    }
    // Where the literal is common, one search does for the rest.
    const holds = this.mayWait && done === lastLine;
    if (holds) this.#held = Buffer.from(chunk.subarray(lastLine));
    else if (done < chunk.length) searcher.search(chunk.subarray(done));
    this.#isAtLineStart = holds || lastLine === chunk.length;
  }

  flush(): void {
    const held = this.#held;
    this.#held = NOTHING;
    if (held.length > 0) this.searcher.search(held);
  }
}

/** The runs of lines from `start` up to `last` that are worth skipping. */
function linesWithout(literal: Literal, chunk: Buffer, start: number, last: number): { start: number; end: number }[] {
  if (last - start < SHORTEST_SKIP) return [];
  const spans = [];
  const find = literal.searchIn(chunk);
  for (let hits = 0; start < last && hits < MOST_HITS; hits++) {
    const hit = find(start);
    const end = hit < 0 ? last : chunk.lastIndexOf(LF, hit) + 1;
    if (end - start >= SHORTEST_SKIP) spans.push({ start, end });
    start = end === last ? end : chunk.indexOf(LF, hit) + 1;
  }
  return spans;
}
