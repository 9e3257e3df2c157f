import { ByteSink } from '../core/byte-sink.js';

// Myers' algorithm on hashes of lines. The `diff` package makes objects for each line and each step, and its time grows
// with the square of the changes.

/** One search finds the shortest diff of up to this many lines. Longer diffs are put together from several. */
const MOST_EDITS = 1024;
/** About how many lines are looked at as places to cut a long diff. */
const ANCHOR_SAMPLE = 16_384;

/** For each line of a file, 1 if it was removed or added. */
export type LineFlags = Uint8Array;

/** The lines of one file that are still to be matched. */
interface Side {
  hashes: Int32Array;
  flags: LineFlags;
}

type Range = [fromA: number, toA: number, fromB: number, toB: number];

/** Memory is used again for each file: the collector lets dead buffers pile up by the tens of megabytes. */
function reusedBytes(): (size: number) => Buffer {
  const sink = new ByteSink((size) => Buffer.allocUnsafeSlow(size));
  return (size) => (sink.reserve(size), sink.bytes.subarray(0, size).fill(0));
}

function reusedIntegers(): (count: number) => Int32Array {
  const allocate = reusedBytes();
  return (count) => new Int32Array(allocate(count * 4).buffer, 0, count);
}

const memory = [0, 1].map(() => ({
  hashes: reusedIntegers(),
  filter: reusedIntegers(),
  flags: reusedBytes(),
  sharedFlags: reusedBytes(),
}));
let trace: Int32Array | undefined;

/** Where the line that starts at `start` ends, its LF included. */
export function lineEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at++] !== 0x0a);
  return at;
}

/** Which lines were removed and which were added. The result lasts until the next call. */
export function diffLines(before: Buffer, after: Buffer): [removed: LineFlags, added: LineFlags] {
  const hashes = [before, after].map((bytes, side) => hashLines(bytes, memory[side].hashes));
  const filters = hashes.map((lines, side) => bloomFilter(lines, memory[side].filter));
  const flags = hashes.map((lines, side) => memory[side].flags(lines.length));
  // A line that the other file lacks needs no search, and most edits leave only such lines.
  const [a, b] = hashes.map((lines, side): Side => {
    let count = 0;
    for (let line = 0; line < lines.length; line++) {
      if (mayHold(filters[1 - side], lines[line])) lines[count++] = lines[line];
      else flags[side][line] = 1;
    }
    return { hashes: lines.subarray(0, count), flags: memory[side].sharedFlags(count) };
  });
  align(a, b);
  [a, b].forEach((shared, side) => {
    for (let line = 0, next = 0; line < flags[side].length; line++) flags[side][line] ||= shared.flags[next++];
  });
  flagCollisions(before, after, flags[0], flags[1]);
  return [flags[0], flags[1]];
}

/** FNV-1a. */
function hashLines(bytes: Buffer, allocate: (count: number) => Int32Array): Int32Array {
  let count = 0;
  for (let at = 0; at < bytes.length; at = lineEnd(bytes, at)) count++;
  const hashes = allocate(count);
  for (let line = 0, at = 0; line < count; line++) {
    let hash = 0x811c9dc5 | 0;
    for (const end = lineEnd(bytes, at); at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hashes[line] = hash ^ (hash >>> 15);
  }
  return hashes;
}

function bloomFilter(hashes: Int32Array, allocate: (count: number) => Int32Array): Int32Array {
  const words = allocate(Math.min(hashes.length * 4 + 1, 500_009));
  for (const hash of hashes) words[(hash >>> 5) % words.length] |= 1 << hash;
  return words;
}

const mayHold = (words: Int32Array, hash: number): boolean => (words[(hash >>> 5) % words.length] & (1 << hash)) !== 0;

function align(a: Side, b: Side): void {
  const [lengthA, lengthB] = [a.hashes.length, b.hashes.length];
  if (!search(a, b, [0, lengthA, 0, lengthB])) return;
  a.flags.fill(0);
  b.flags.fill(0);
  let [fromA, fromB] = [0, 0];
  for (const [toA, toB] of [...anchors(a.hashes, b.hashes), [lengthA, lengthB]]) {
    // An edit costs time by the length of the search that finds it, so a huge range gets short searches.
    const most = Math.max(64, Math.min(MOST_EDITS, Math.floor(2 ** 26 / (toA - fromA + toB - fromB))));
    for (let rest: Range | undefined = [fromA, toA, fromB, toB]; rest;) rest = search(a, b, rest, most);
    [fromA, fromB] = [toA, toB];
  }
}

/**
 * Pairs of lines that each file has just once, in the order of both, as in patience diff. With them, the search
 * finds its way again after a block that is too long for it.
 */
function anchors(a: Int32Array, b: Int32Array): [number, number][] {
  const stride = Math.ceil(Math.max(a.length, b.length) / ANCHOR_SAMPLE);
  const [inA, inB] = [a, b].map((hashes) => {
    const lines = new Map<number, number>();
    hashes.forEach((hash, line) => hash % stride === 0 && lines.set(hash, lines.has(hash) ? -1 : line));
    return lines;
  });
  interface Chain {
    pair: [number, number];
    previous?: Chain;
  }
  const chains: Chain[] = [];
  for (const [hash, lineA] of inA) {
    const lineB = inB.get(hash) ?? -1;
    if (lineA < 0 || lineB < 0) continue;
    let low = 0;
    for (let high = chains.length; low < high;) {
      const middle = (low + high) >> 1;
      if (chains[middle].pair[1] < lineB) low = middle + 1;
      else high = middle;
    }
    chains[low] = { pair: [lineA, lineB], previous: chains[low - 1] };
  }
  const pairs: [number, number][] = [];
  for (let chain = chains.at(-1); chain; chain = chain.previous) pairs.push(chain.pair);
  // A few lone lines among many that repeat are more likely to have moved than to mark a place.
  return pairs.length < 16 ? [] : pairs.reverse();
}

/** Flags the edits in a range. If there are too many, it flags the first of them and returns the range that is left. */
function search(a: Side, b: Side, [fromA, toA, fromB, toB]: Range, most = MOST_EDITS): Range | undefined {
  const [linesA, linesB] = [a.hashes, b.hashes];
  while (fromA < toA && fromB < toB && linesA[toA - 1] === linesB[toB - 1]) [toA, toB] = [toA - 1, toB - 1];
  if (fromA === toA || fromB === toB) {
    a.flags.fill(1, fromA, toA);
    b.flags.fill(1, fromB, toB);
    return undefined;
  }
  // How far in `a` a path gets with some edits, of which some are removals. -1 where there is no such path.
  const reach = (trace ??= new Int32Array(rowOf(MOST_EDITS + 1)));
  const lineInB = (x: number, edits: number, removals: number): number => x - fromA + fromB + edits - 2 * removals;
  const byRemoval = (edits: number, removals: number): number => {
    const x = removals > 0 ? reach[rowOf(edits - 1) + removals - 1] : -1;
    return x >= 0 && x < toA ? x + 1 : -1;
  };
  const byAddition = (edits: number, removals: number): number => {
    const x = removals < edits ? reach[rowOf(edits - 1) + removals] : -1;
    return lineInB(x, edits, removals) <= toB ? x : -1;
  };
  const flagPath = (edits: number, removals: number, kept: number): Range | undefined => {
    let rest: Range | undefined;
    for (; edits > 0; edits--) {
      const end = reach[rowOf(edits) + removals];
      if (edits === kept) rest = [end, toA, lineInB(end, edits, removals), toB];
      const [removed, added] = [byRemoval(edits, removals), byAddition(edits, removals)];
      if (edits <= kept && removed > added) a.flags[removed - 1] = 1;
      else if (edits <= kept) b.flags[lineInB(added, edits, removals) - 1] = 1;
      if (removed > added) removals--;
    }
    return rest;
  };

  let [furthest, best] = [-1, 0];
  for (let edits = 0; edits <= most; edits++) {
    for (let removals = 0; removals <= edits; removals++) {
      let x = edits === 0 ? fromA : Math.max(byRemoval(edits, removals), byAddition(edits, removals));
      let y = lineInB(x, edits, removals);
      if (x >= 0) for (; x < toA && y < toB && linesA[x] === linesB[y]; y++) x++;
      reach[rowOf(edits) + removals] = x;
      if (x === toA && y === toB) return flagPath(edits, removals, Infinity);
      if (edits < most || x < 0) continue;
      // Of paths that got equally far, the one that heads for the end of both files is best.
      const progress = x + y - Math.abs(toA - x - (toB - y)) / (toA + toB);
      if (progress > furthest) [furthest, best] = [progress, removals];
    }
  }
  // The last edits were chosen without a look at what follows, so the next search goes over them again.
  return flagPath(most, best, most - (most >> 2));
}

function rowOf(edits: number): number {
  return (edits * (edits + 1)) >> 1;
}

/** Two lines that were matched may only share their hash. */
function flagCollisions(before: Buffer, after: Buffer, removed: LineFlags, added: LineFlags): void {
  for (let x = 0, y = 0, atA = 0, atB = 0; x < removed.length; x++) {
    const endA = lineEnd(before, atA);
    if (!removed[x]) {
      for (; added[y]; y++) atB = lineEnd(after, atB);
      const endB = lineEnd(after, atB);
      for (; atA < endA && before[atA] === after[atB]; atA++) atB++;
      if (atA < endA || atB < endB) removed[x] = added[y] = 1;
      atB = endB;
      y++;
    }
    atA = endA;
  }
}
