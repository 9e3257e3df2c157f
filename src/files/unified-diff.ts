import { ByteSink } from '../core/byte-sink.js';
import { CHUNK_SIZE } from '../core/converter.js';
import { diffLines, lineEnd, type LineFlags } from './line-diff.js';

const CONTEXT = 3;

const output = new ByteSink();

/** Passes on the hunks of a unified diff, in blocks of whole lines. A block is only lent. */
export function writeHunks(before: Buffer, after: Buffer, write: (block: Buffer) => void): void {
  const [removed, added] = diffLines(before, after);
  const [a, b] = [new Lines(before, write), new Lines(after, write)];
  output.length = 0;
  for (const [fromA, toA, fromB, toB] of hunks(removed, added)) {
    output.text(`@@ -${range(fromA, toA)} +${range(fromB, toB)} @@\n`);
    a.skipTo(fromA);
    b.skipTo(fromB);
    while (a.line < toA || b.line < toB) {
      if (removed[a.line]) a.print('-');
      else if (added[b.line]) b.print('+');
      else {
        a.print(' ');
        b.skipTo(b.line + 1);
      }
    }
  }
  write(output.take());
}

const range = (from: number, to: number): string => `${to > from ? from + 1 : from},${to - from}`;

/** The lines of each hunk in both files, context included. */
function* hunks(removed: LineFlags, added: LineFlags): Generator<[number, number, number, number]> {
  let [x, y] = [0, 0];
  function skipCommon(): number {
    const start = x;
    for (; removed[x] === 0 && added[y] === 0; y++) x++;
    return x - start;
  }
  const hasMore = (): boolean => x < removed.length || y < added.length;
  for (let common = skipCommon(); hasMore();) {
    const lead = Math.min(common, CONTEXT);
    const [fromA, fromB] = [x - lead, y - lead];
    do {
      while (removed[x]) x++;
      while (added[y]) y++;
      common = skipCommon();
    } while (common <= 2 * CONTEXT && hasMore());
    const excess = Math.max(common - CONTEXT, 0);
    yield [fromA, x - excess, fromB, y - excess];
  }
}

class Lines {
  line = 0;
  #at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly write: (block: Buffer) => void,
  ) {}

  skipTo(line: number): void {
    for (; this.line < line; this.line++) this.#at = lineEnd(this.bytes, this.#at);
  }

  print(sign: string): void {
    const start = this.#at;
    this.skipTo(this.line + 1);
    output.byte(sign.charCodeAt(0));
    // A view for each line would be garbage enough to make the heap grow.
    output.reserve(this.#at - start);
    for (let at = start; at < this.#at; at++) output.bytes[output.length++] = this.bytes[at];
    if (this.bytes[this.#at - 1] !== 0x0a) output.text('\n\\ No newline at end of file\n');
    if (output.length >= CHUNK_SIZE) this.write(output.take());
  }
}
