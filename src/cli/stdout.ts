import fs from 'node:fs';
import type { Sink } from '../convert/converter.js';
import { locate } from '../convert/error.js';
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
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit(EXIT.done);
  process.stderr.write(`${locate(error, { fileName: '<stdout>' }).message}\n`);
  process.exit(EXIT.error);
}
