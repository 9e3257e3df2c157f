import fs from 'node:fs';
import type { ChunkWriter as Sink } from '../core/converter.js';
import { locate } from '../core/error.js';
import { writeAll } from '../files/pump.js';
import { EXIT } from './exit-codes.js';

export interface Stdout extends Sink {
  isFile: boolean;
}

export function openStdout(): Stdout {
  if (fs.fstatSync(1).isFile()) return { isFile: true, write: writeToFile };
  const stream = process.stdout.on('error', giveUp);
  return {
    isFile: false,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, (error) => (error ? giveUp(error) : resolve()))),
  };
}

function writeToFile(chunk: Buffer): void {
  try {
    writeAll(1, chunk);
  } catch (error) {
    giveUp(error);
  }
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function giveUp(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
  process.stderr.write(`${locate(error, { fileName: '<stdout>' }).message}\n`);
  process.exit(EXIT.error);
}

const BLOCK_SIZE = 256 * 1024;
let block: Buffer | undefined;

/**
 * Runs work that never waits for its input, and has its output go to a file in whole blocks, which the system takes a
 * third faster. Whatever happens, all is written in the end.
 */
export async function inBlocks(stdout: Stdout, work: (sink: Sink) => Promise<void>): Promise<void> {
  if (!stdout.isFile) return work(stdout);
  const bytes = (block ??= Buffer.allocUnsafeSlow(BLOCK_SIZE));
  let length = 0;
  const writeRest = (): void => writeToFile(bytes.subarray(0, length));
  // For jq's `halt`, and Ctrl-C.
  process.on('exit', writeRest);
  try {
    await work({
      write(chunk) {
        for (let at = 0; at < chunk.length;) {
          const count = chunk.copy(bytes, length, at);
          at += count;
          length = (length + count) % BLOCK_SIZE;
          if (length === 0) writeToFile(bytes);
        }
      },
    });
  } finally {
    process.off('exit', writeRest);
    writeRest();
  }
}
