import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';

const tty = lazy<typeof import('node:tty')>('node:tty');

/** The first test spares files and pipes the loading of Node's network stack. */
export function isTerminal(fd: number): boolean {
  return fs.fstatSync(fd).isCharacterDevice() && tty().isatty(fd);
}
