import { CHUNK_SIZE, type Converter, pour, type ChunkWriter } from '../core/converter.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import fs from '../core/fs.js';

export interface ReadWatcher {
  /** How much of the file has been read, from 0 to 1. */
  progress?: (share: number) => void;
  signal?: AbortSignal;
}

const spareBlocks: Buffer[] = [];

/**
 * Sends an open file through a converter into a sink. The reads are synchronous: for a file in the page cache,
 * a trip through the thread pool costs more than the read. `tap` sees the bytes as they are read.
 */
export async function pump(
  fd: number,
  size: number,
  converter: Converter,
  sink: ChunkWriter,
  watcher: ReadWatcher,
  tap?: { write(chunk: Buffer, isLast: boolean): void },
): Promise<void> {
  const block = spareBlocks.pop() ?? Buffer.allocUnsafeSlow(CHUNK_SIZE);
  try {
    for (let total = 0, count; (count = fs.readSync(fd, block, 0, block.length, null)) > 0;) {
      const chunk = block.subarray(0, count);
      total += count;
      // A short read that ends at the known size spares the read that would find the end.
      const isLast = total === size && count < block.length;
      tap?.write(chunk, isLast);
      watcher.progress?.(total / size);
      const pending = pour(converter.write(chunk), sink);
      if (pending) await pending;
      const pause = yieldToEventLoop();
      if (pause) await pause.then(() => watcher.signal?.throwIfAborted());
      if (isLast || converter.isDone) break;
    }
    const pending = pour(converter.flush(), sink, true);
    if (pending) await pending;
  } finally {
    spareBlocks.push(block);
  }
}

export function writeAll(fd: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) written += fs.writeSync(fd, bytes, written);
}
