import fs from 'node:fs';
import { AtomicFile } from '../../files/atomic-file.js';
import { hashOf, type Mark } from './marks.js';
import { hasStamp, stampOf } from './stamps.js';
import type { Store } from './store.js';

const HEADER_SIZE = 24;
const STAMP_LENGTH = 4;

/**
 * A shortcut for the commonest run of a large task, the one with nothing to do: the stamps of all its files, packed in
 * order, from a moment when all were fresh. If they still hold, the state need not even be parsed. It is only a cache.
 */
export class Seal {
  /** `circumstances` is all else that has to be the same. */
  constructor(
    private readonly store: Store,
    private readonly circumstances: string,
    private readonly files: string[],
  ) {}

  get #header(): Buffer {
    return Buffer.from(hashOf(`${this.circumstances}\0${this.files.join('\0')}`).padEnd(HEADER_SIZE));
  }

  holds(): boolean {
    let bytes: Buffer;
    try {
      bytes = fs.readFileSync(this.store.seal);
    } catch {
      return false;
    }
    const files = [this.store.snapshot, ...this.files];
    const stamps = new Float64Array(files.length * STAMP_LENGTH);
    if (bytes.length !== HEADER_SIZE + stamps.byteLength || !this.#header.equals(bytes.subarray(0, HEADER_SIZE)))
      return false;
    bytes.copy(new Uint8Array(stamps.buffer), 0, HEADER_SIZE);
    return files.every((file, index) => hasStamp(file, stamps, index * STAMP_LENGTH));
  }

  /** Takes a mark for each of `files`, and does nothing unless all have a stamp that can be trusted. */
  set(marks: (Mark | undefined)[], writer: string): void {
    if (!marks.every((mark) => mark?.[1] !== undefined)) return;
    const stamps = new Float64Array((marks.length + 1) * STAMP_LENGTH);
    stamps.set(stampOf(fs.statSync(this.store.snapshot)));
    marks.forEach((mark, index) => stamps.set(mark!.slice(1) as number[], (index + 1) * STAMP_LENGTH));
    using file = new AtomicFile(this.store.seal, { writer, isNew: true });
    file.write(this.#header);
    file.write(Buffer.from(stamps.buffer));
    file.finish();
  }
}
