import { CHUNK_SIZE } from '../core/converter.js';
import { locate, SluiceError } from '../core/error.js';
import fs, { type Stats } from '../core/fs.js';
import { writeAll } from './pump.js';

const scratch = Buffer.allocUnsafeSlow(CHUNK_SIZE);

/** The file that an output would replace, compared with the new bytes as they come. */
export class ExistingFile {
  #fd?: number;
  #matched = 0;

  private constructor(
    readonly path: string,
    readonly stats: Stats,
  ) {}

  /** A symlink counts as no file: it is replaced, never followed. */
  static at(path: string): ExistingFile | undefined {
    try {
      const stats = fs.lstatSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isSymbolicLink()) return undefined;
      if (stats.isFile()) return new ExistingFile(path, stats);
      throw new SluiceError(
        'IO',
        `is ${stats.isDirectory() ? 'a folder' : 'no regular file'}, so no output can go there`,
      );
    } catch (error) {
      throw locate(error, { fileName: path });
    }
  }

  /** Whether all of it has been matched. */
  get isUsedUp(): boolean {
    return this.#matched === this.stats.size;
  }

  /** Moves past the chunk if the file goes on with just those bytes. */
  continuesWith(chunk: Buffer): boolean {
    if (this.#matched + chunk.length > this.stats.size) return false;
    for (let start = 0; start < chunk.length; start += scratch.length) {
      const piece = chunk.subarray(start, start + scratch.length);
      if (!this.#read(this.#matched + start, piece.length).equals(piece)) return false;
    }
    this.#matched += chunk.length;
    return true;
  }

  copyMatchedTo(fd: number): void {
    for (let start = 0; start < this.#matched;) {
      const piece = this.#read(start, Math.min(scratch.length, this.#matched - start));
      if (piece.length === 0) throw new SluiceError('IO', 'was cut short by another program while being replaced');
      writeAll(fd, piece);
      start += piece.length;
    }
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    this.#fd = undefined;
  }

  #read(position: number, length: number): Buffer {
    this.#fd ??= fs.openSync(this.path, 'r');
    return scratch.subarray(0, fs.readSync(this.#fd, scratch, 0, length, position));
  }
}
