import fs from 'node:fs';
import { AtomicFile } from '../../files/atomic-file.js';
import { stillHolds, type Survey } from '../../files/survey.js';
import { decode } from '../../core/text/utf8.js';
import type { Mark } from './marks.js';
import { hasStamp, stampOf, statsIfAny } from './stamps.js';
import type { Store } from './store.js';

const STAMP_LENGTH = 4;

/** The first line of a seal's file, as JSON. Each file's path follows, ended by a NUL, and then the stamps, packed. */
interface Header {
  circumstances: string;
  survey: Survey;
  sources: number;
  files: number;
}

/**
 * A shortcut for the commonest run of a large task, the one with nothing to do. It holds what the search for the
 * sources saw, and the stamps of all files, from a moment when all were fresh. While those hold, no glob is matched
 * and the state is not read. It is only a cache.
 */
export class Seal {
  /** `circumstances` is a hash of all else that has to be the same. */
  constructor(
    private readonly store: Store,
    private readonly circumstances: string,
  ) {}

  /** The number of sources, if nothing has changed. */
  check(): number | undefined {
    try {
      const bytes = fs.readFileSync(this.store.seal);
      const pathsStart = bytes.indexOf('\n') + 1;
      const { circumstances, survey, sources, files } = JSON.parse(bytes.toString('utf8', 0, pathsStart)) as Header;
      if (circumstances !== this.circumstances || !stillHolds(survey)) return undefined;
      const stampsStart = bytes.length - files * STAMP_LENGTH * Float64Array.BYTES_PER_ELEMENT;
      const stamps = new Float64Array(bytes.buffer, bytes.byteOffset + stampsStart, files * STAMP_LENGTH);
      return haveStamps(decode(bytes.subarray(pathsStart, stampsStart)), stamps) ? sources : undefined;
    } catch {
      // It is missing or damaged, or a folder cannot be read. The long way will tell.
      return undefined;
    }
  }

  /** Does nothing unless each of `files` has a mark with a stamp that can be trusted. */
  set(survey: Survey, sources: number, files: string[], marks: (Mark | undefined)[], writer: string): void {
    // After runs in shards, the state may be in their files alone.
    const snapshot = statsIfAny(this.store.snapshot);
    if (!snapshot) return;
    const stamps = new Float64Array((marks.length + 1) * STAMP_LENGTH);
    let at = 0;
    for (const mark of marks) {
      if (mark?.[1] === undefined) return;
      for (let field = 1; field <= STAMP_LENGTH; field++) stamps[at++] = mark[field] as number;
    }
    stamps.set(stampOf(snapshot), at);
    const header: Header = { circumstances: this.circumstances, survey, sources, files: files.length + 1 };
    const text = Buffer.from(`${JSON.stringify(header)}\n${files.join('\0')}\0${this.store.snapshot}\0`);
    using file = new AtomicFile(this.store.seal, { writer, isNew: true });
    file.write(text);
    // Aligned, the stamps can be read where they lie.
    file.write(Buffer.alloc(-text.length & 7));
    file.write(Buffer.from(stamps.buffer));
    file.close();
    file.commit();
  }
}

/** Splitting the list beforehand would give the collector thousands of strings to move. */
function haveStamps(paths: string, stamps: Float64Array): boolean {
  for (let at = 0, start = 0; at < stamps.length; at += STAMP_LENGTH) {
    const end = paths.indexOf('\0', start);
    if (!hasStamp(paths.slice(start, end), stamps, at)) return false;
    start = end + 1;
  }
  return true;
}
