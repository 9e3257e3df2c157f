import path from 'node:path';
import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';
import { type SourceFile, STDIN } from '../files/globs.js';

const net = lazy<typeof import('node:net')>('node:net');

/** Stdin, a named pipe or a device as a source. */
export function liveSource(file: string): SourceFile {
  const source = { path: file, base: process.cwd(), relative: path.basename(file), isLive: true };
  if (file !== STDIN) return { ...source, fetch: () => Promise.resolve(open(file)) };
  const stats = fs.fstatSync(0);
  // A file that the shell has redirected never keeps us waiting, and is read like any other.
  return stats.isFile() || stats.isDirectory() ? source : { ...source, fetch: () => Promise.resolve(process.stdin) };
}

/**
 * A plain read of a silent pipe blocks a thread, which then keeps the process from ending. Only Linux can wait for a
 * named pipe in the event loop: macOS does not report its end there.
 */
function open(file: string): AsyncIterable<Buffer> {
  if (process.platform !== 'linux' || !fs.statSync(file).isFIFO()) return fs.createReadStream(file);
  const fd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  return new (net().Socket)({ fd, readable: true, writable: false });
}
