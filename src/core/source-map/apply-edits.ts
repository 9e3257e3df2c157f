import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { lazy } from '../lazy.js';
import type { Edit } from './edit-log.js';
import type { SourceMap } from './source-map.js';
import { tokensOf } from './tokens.js';

const codec = lazy<typeof import('@jridgewell/sourcemap-codec')>('@jridgewell/sourcemap-codec');

/** Source, line, column and perhaps a name; empty for text that has no source. */
type Origin = number[];

/** The origin holds from this offset to the next mapping's. Each line starts with one. */
interface Mapping {
  offset: number;
  origin: Origin;
}

export interface Change {
  before: string;
  after: string;
  edits: Edit[];
  /** What ends a line in the file's language. */
  lineEnd: RegExp;
}

/** The mappings for the edited text. What stays keeps its origin, and new text gets that of the place where it went. */
export function applyEdits(map: SourceMap, change: Change): string {
  const { before, after, edits, lineEnd } = change;
  const old = map.mappings ? decode(map.mappings, before, lineEnd) : identity(map, change);
  const moved: Mapping[] = [];
  let [next, shift] = [0, 0];
  for (const { start, end, length } of edits) {
    for (; old[next]?.offset < start; next++)
      moved.push({ offset: old[next].offset + shift, origin: old[next].origin });
    const isMapped = old[next]?.offset === start;
    let origin = old[isMapped ? next : next - 1].origin;
    moved.push({ offset: start + shift, origin: isMapped && end > start ? origin : withoutName(origin) });
    while (old[next]?.offset < end) origin = old[next++].origin;
    shift += length - (end - start);
    moved.push({ offset: end + shift, origin: withoutName(origin) });
  }
  for (const { offset, origin } of old.slice(next)) moved.push({ offset: offset + shift, origin });
  // No mappings at all would say that the file is unchanged.
  return encode(moved, after, lineEnd) || 'A';
}

const withoutName = (origin: Origin): Origin => origin.slice(0, 3);

function lineStarts(text: string, lineEnd: RegExp): number[] {
  return [0, ...Array.from(text.matchAll(lineEnd), (end) => end.index + end[0].length)];
}

function decode(mappings: string, text: string, lineEnd: RegExp): Mapping[] {
  const lines = codec().decode(mappings);
  return lineStarts(text, lineEnd).flatMap((start, line, starts) => {
    const end = starts[line + 1] ?? text.length + 1;
    // Of several at one column, readers take the first.
    const found = (lines[line] ?? [])
      .filter(([column], index, all) => column >= 0 && start + column < end && column !== all[index - 1]?.[0])
      .map(([column, ...origin]) => ({ offset: start + column, origin }));
    return found[0]?.offset === start ? found : [{ offset: start, origin: [] }, ...found];
  });
}

/** For a file that is still its own source. */
function identity(map: SourceMap, { before, edits, lineEnd }: Change): Mapping[] {
  const starts = lineStarts(before, lineEnd);
  const offsets = new Set(starts);
  for (const { index } of tokensOf(before)) offsets.add(index);
  for (const { start, end } of edits) offsets.add(start).add(end);
  const missingBom = before.startsWith('\ufeff') && !map.sourcesContent?.[0]?.startsWith('\ufeff') ? 1 : 0;
  let line = 0;
  return Array.from(Uint32Array.from(offsets).sort(), (offset) => {
    while (starts[line + 1] <= offset) line++;
    return { offset, origin: [0, line, Math.max(0, offset - (starts[line] || missingBom))] };
  });
}

/** Whether a segment with this origin would add nothing to the one before it. */
function repeats([source, line, column, name]: Origin, previous: number[] = []): boolean {
  return name === undefined && source === previous[1] && line === previous[2] && column === previous[3];
}

function encode(mappings: Mapping[], text: string, lineEnd: RegExp): string {
  let next = 0;
  const lines = lineStarts(text, lineEnd).map((start, line, starts) => {
    const end = starts[line + 1] ?? text.length;
    const segments: number[][] = [];
    const add = (column: number, origin: Origin): void => {
      if (segments.at(-1)?.[0] === column) segments.pop();
      if (!repeats(origin, segments.at(-1))) segments.push([column].concat(origin));
    };
    // A line that an edit has added goes on with the origin of the line before it.
    if (next > 0 && start < end) add(0, withoutName(mappings[next - 1].origin));
    for (; mappings[next]?.offset < end; next++) add(mappings[next].offset - start, mappings[next].origin);
    return segments as SourceMapSegment[];
  });
  return codec().encode(lines).replace(/;+$/, '');
}
