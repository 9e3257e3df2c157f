import fs from 'node:fs';
import { locate } from '../convert/error.js';
import { writeAll } from '../files/read-file.js';
import { EXIT } from './exit-codes.js';

export interface Stdout {
  isFile: boolean;
  /** The chunk is only lent: it may be used again once this settles. */
  write(chunk: Buffer): Promise<void> | void;
  close(): Promise<void> | void;
}

export function openStdout(): Stdout {
  if (fs.fstatSync(1).isFile()) {
    return {
      isFile: true,
      write(chunk) {
        try {
          writeAll(1, chunk);
        } catch (error) {
          giveUp(error);
        }
      },
      close() {},
    };
  }
  const stream = process.stdout.on('error', giveUp);
  return {
    isFile: false,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, (error) => (error ? giveUp(error) : resolve()))),
    close() {},
  };
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function giveUp(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit(EXIT.done);
  process.stderr.write(`sluice: ${locate(error, { fileName: '<stdout>' }).message}\n`);
  process.exit(EXIT.error);
}
