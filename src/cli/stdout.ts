import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import type { OutputStream } from '../run/targets/stdout.js';
import { EXIT } from './exit-codes.js';

const BLOCK_SIZE = 256 * 1024;

export interface Stdout extends OutputStream {
  isFile: boolean;
}

let stdout: Stdout | undefined;

export const openStdout = (): Stdout => (stdout ??= fs.fstatSync(1).isFile() ? toFile() : toPipe());

function toPipe(): Stdout {
  const stream = process.stdout.on('error', giveUp);
  return {
    isFile: false,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, (error) => (error ? giveUp(error) : resolve()))),
    flush() {},
  };
}

/** Writes whole blocks, which the system takes a third faster. However the process ends, the rest is written too. */
function toFile(): Stdout {
  const block = Buffer.allocUnsafeSlow(BLOCK_SIZE);
  let length = 0;
  function flush(): void {
    const bytes = block.subarray(0, length);
    length = 0;
    writeBlocking(bytes);
  }
  function write(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      const count = chunk.copy(block, length, at);
      at += count;
      if ((length += count) === BLOCK_SIZE) flush();
    }
  }
  process.on('exit', flush);
  return { isFile: true, write, flush };
}

/** Returns once the reader has taken the bytes, so that none pile up in memory. */
export function writeBlocking(chunk: Buffer): void {
  for (let written = 0; written < chunk.length;) {
    try {
      written += fs.writeSync(1, chunk, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') giveUp(error);
      // The pipe is full, and Node has made it non-blocking, as it does when stderr shares it.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function giveUp(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
  process.stderr.write(`${locate(error, { fileName: '<stdout>' }).message}\n`);
  process.exit(EXIT.error);
}
