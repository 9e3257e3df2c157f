import fs from 'node:fs';
import type { Sink } from '../convert/converter.js';
import { locate } from '../convert/error.js';
import { WriteBehind } from '../files/write-behind.js';
import { EXIT } from './exit-codes.js';

export interface Stdout extends Sink {
  isFile: boolean;
  /** Settles when all that was written has left the process. */
  drain(): Promise<void> | void;
}

export function openStdout(): Stdout {
  if (fs.fstatSync(1).isFile()) return Object.assign(new WriteBehind(1, giveUp), { isFile: true });
  const stream = process.stdout.on('error', giveUp);
  return {
    isFile: false,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, (error) => (error ? giveUp(error) : resolve()))),
    drain() {},
  };
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function giveUp(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit(EXIT.done);
  process.stderr.write(`${locate(error, { fileName: '<stdout>' }).message}\n`);
  process.exit(EXIT.error);
}
