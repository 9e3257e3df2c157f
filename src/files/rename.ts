import fs from '../core/fs.js';

const IN_USE = new Set(['EPERM', 'EACCES', 'EBUSY']);
/** About five seconds in all. */
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560];

/** Windows refuses a rename while another program has either file open, as a virus scanner or an indexer has for a moment. */
export function renameFile(from: string, to: string): void {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!IN_USE.has((error as NodeJS.ErrnoException).code!)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(from, to);
}

/**
 * Renames over a file that is on the disk. Most of that time goes into freeing its blocks, which waits until the file
 * is closed, and so can be left to the thread pool.
 */
export function replaceFile(from: string, to: string): void {
  let replaced: number | undefined;
  try {
    replaced = fs.openSync(to, 'r');
    fs.renameSync(from, to);
  } catch {
    // Windows and its shares replace no file that is open.
    if (replaced !== undefined) fs.closeSync(replaced);
    return renameFile(from, to);
  }
  fs.close(replaced, () => {});
}
