import fs from '../core/fs.js';
import { decode } from '../core/text/utf8.js';
import { AtomicFile } from '../files/atomic-file.js';
import { type GlobSnapshot, stillHolds } from '../files/glob-snapshot.js';
import { statsIfAny } from '../files/paths.js';
import { type Fingerprint, hasSignature, signatureOf } from './fingerprint.js';
import type { StateFiles } from './state-files.js';
import type { TaskCache } from './task-cache.js';

const SIGNATURE_LENGTH = 4;

/** With fewer sources, reading the state takes no time worth saving. */
const SOURCES_WORTH_AN_INDEX = 1000;

/** The first line of the file, as JSON. Each path follows, ended by a NUL, and then the stat signatures, packed. */
interface Header {
  key: string;
  globs: GlobSnapshot;
  sources: number;
  files: number;
}

/**
 * Ends the commonest run of a large task early: the one with nothing to do. It holds what the search for the sources
 * saw, and the stat signatures of all files, from a moment when all were up to date. It is only a cache.
 */
export class UpToDateIndex {
  /** `key` is a hash of all else that has to be the same. */
  constructor(
    private readonly files: StateFiles,
    private readonly key: string,
  ) {}

  /** The number of sources, if nothing has changed. */
  check(): number | undefined {
    try {
      const bytes = fs.readFileSync(this.files.index);
      const pathsStart = bytes.indexOf('\n') + 1;
      const { key, globs, sources, files } = JSON.parse(bytes.toString('utf8', 0, pathsStart)) as Header;
      if (key !== this.key || !stillHolds(globs)) return undefined;
      const numbersStart = bytes.length - files * SIGNATURE_LENGTH * Float64Array.BYTES_PER_ELEMENT;
      const signatures = new Float64Array(bytes.buffer, bytes.byteOffset + numbersStart, files * SIGNATURE_LENGTH);
      return haveSignatures(decode(bytes.subarray(pathsStart, numbersStart)), signatures) ? sources : undefined;
    } catch {
      // It is missing or damaged, or a folder cannot be read. The full check will tell.
      return undefined;
    }
  }

  /** After a run in which each of the `sources` that the globs led to has succeeded. */
  save({ state, journal, writer }: TaskCache, globs: GlobSnapshot, sources: number): void {
    // After runs in shards, the state may be in their files alone.
    const snapshot = journal && sources >= SOURCES_WORTH_AN_INDEX && statsIfAny(this.files.snapshot);
    if (!snapshot) return;
    const paths = [this.files.snapshot];
    const signatures: unknown[] = signatureOf(snapshot);
    function add(file: string, fingerprint?: Fingerprint): boolean {
      paths.push(file);
      for (let field = 2; field < 2 + SIGNATURE_LENGTH; field++) signatures.push(fingerprint?.[field]);
      return fingerprint?.[2] !== undefined;
    }

    if (!Object.entries(state.inputs).every(([file, fingerprint]) => add(file, fingerprint))) return;
    for (const { source, read, outputs = [], uses, data } of state.entries.values()) {
      // An index has no room for what the steps reported, nor for other files that a result was made with.
      if ((uses ?? data) || !add(source, read) || !outputs.every(({ path, wrote }) => add(path, wrote))) return;
    }
    const header: Header = { key: this.key, globs, sources, files: paths.length };
    const text = Buffer.from(`${JSON.stringify(header)}\n${paths.join('\0')}\0`);
    using file = new AtomicFile(this.files.index, { writer, isNew: true });
    file.write(text);
    // Aligned, the numbers can be read where they lie.
    file.write(Buffer.alloc(-text.length & 7));
    file.write(Buffer.from(new Float64Array(signatures as number[]).buffer));
    file.close();
    file.commit();
  }
}

/** Splitting the list beforehand would give the collector thousands of strings to move. */
function haveSignatures(paths: string, signatures: Float64Array): boolean {
  for (let at = 0, start = 0; at < signatures.length; at += SIGNATURE_LENGTH) {
    const end = paths.indexOf('\0', start);
    if (!hasSignature(paths.slice(start, end), signatures, at)) return false;
    start = end + 1;
  }
  return true;
}
