import fs from 'node:fs';
import { CHUNK_SIZE } from '../convert/converter.js';

const spareBlocks: Buffer[] = [];

/**
 * Lends the chunks of an open file, from where it stands. The calls are synchronous: for a file in the page cache,
 * a trip through the thread pool costs more than the read. `size`, if known, saves the read that finds the end.
 */
export function* chunksOfFile(fd: number, size?: number): Generator<Buffer> {
  const block = spareBlocks.pop() ?? Buffer.allocUnsafeSlow(CHUNK_SIZE * 4);
  try {
    for (let total = 0; ;) {
      const count = fs.readSync(fd, block, 0, block.length, null);
      if (count === 0) return;
      yield block.subarray(0, count);
      total += count;
      if (total === size && count < block.length) return;
    }
  } finally {
    spareBlocks.push(block);
  }
}

export function writeAll(fd: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) written += fs.writeSync(fd, bytes, written);
}
