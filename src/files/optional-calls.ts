import fs from '../core/fs.js';

/** How network shares, FUSE and FAT say that they lack a call. libuv gives EISDIR for Windows' "invalid function". */
const UNSUPPORTED = new Set(['ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'EINVAL', 'ENOTTY', 'EISDIR']);

export function isUnsupported(error: unknown): boolean {
  return UNSUPPORTED.has((error as NodeJS.ErrnoException).code!);
}

/** Sends a file to the disk, if its file system can. A full or failing disk is still an error. */
export function syncFile(fd: number): void {
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    if (!isUnsupported(error)) throw error;
  }
}

/** The same on the thread pool. The disk takes many files at once in little more time than one. */
export function syncFileInBackground(fd: number): Promise<void> {
  return new Promise((resolve, reject) =>
    fs.fsync(fd, (error) => (error && !isUnsupported(error) ? reject(error) : resolve())),
  );
}

/** Changes an owner or a mode, and says whether it could: only root may give a file away, and some file systems have neither. */
export function tryToChange(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (isUnsupported(error) || ['EPERM', 'EACCES'].includes((error as NodeJS.ErrnoException).code!)) return false;
    throw error;
  }
}
