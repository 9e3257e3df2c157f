import fs from 'node:fs';
import path from 'node:path';
import { locate } from '../convert/error.js';
import { ExistingFile } from './existing-file.js';
import { isMissing } from './paths.js';
import { writeAll } from './read-file.js';
import { temporaryPath } from './temporary-files.js';

export interface WriteOptions {
  /** See `newWriterId`. */
  writer: string;
  /** Default: that of the file which is replaced. */
  mode?: number;
  /** The old contents exist nowhere else: the new ones reach the disk first, and the owner stays. */
  inPlace?: boolean;
  /** Called when the new file is complete, just before it takes the old one's place. */
  beforeRename?(): void;
}

/**
 * Replaces a file in one step, or not at all. Nothing is written while the new bytes equal the old.
 * Returns whether the contents changed.
 */
export async function writeFile(
  target: string,
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  options: WriteOptions,
): Promise<boolean> {
  const temporary = temporaryPath(target, options.writer);
  let existing: ExistingFile | undefined;
  let fd: number | undefined;
  let isCreated = false;

  function open(): number {
    fd = createBeside(temporary, options.mode ?? existing?.stats.mode);
    isCreated = true;
    existing?.copyMatchedTo(fd);
    return fd;
  }

  try {
    existing = ExistingFile.at(target);
    for await (const chunk of chunks) {
      if (fd !== undefined || !existing?.continuesWith(chunk)) writeAll(fd ?? open(), chunk);
    }
    const mode = options.mode ?? existing?.stats.mode;
    if (fd === undefined && existing?.isUsedUp) {
      if (mode !== undefined && ((mode ^ existing.stats.mode) & 0o7777) !== 0) fs.chmodSync(target, mode & 0o7777);
      return false;
    }

    const written = fd ?? open();
    if (options.inPlace && existing) keepOwner(written, existing.stats);
    if (mode !== undefined) fs.fchmodSync(written, mode & 0o7777);
    if (options.inPlace) fs.fsyncSync(written);
    // Windows renames no file that is open.
    fd = undefined;
    fs.closeSync(written);
    existing?.close();
    options.beforeRename?.();
    fs.renameSync(temporary, target);
    isCreated = false;
    return true;
  } catch (error) {
    throw locate(error, { fileName: target }, 'IO');
  } finally {
    existing?.close();
    if (fd !== undefined) fs.closeSync(fd);
    if (isCreated) fs.rmSync(temporary, { force: true });
  }
}

/** A private file is private from its first byte. */
function createBeside(temporary: string, mode = 0o666): number {
  try {
    return fs.openSync(temporary, 'wx', mode & 0o777);
  } catch (error) {
    if (!isMissing(error)) throw error;
    fs.mkdirSync(path.dirname(temporary), { recursive: true });
    return fs.openSync(temporary, 'wx', mode & 0o777);
  }
}

function keepOwner(fd: number, { uid, gid }: fs.Stats): void {
  try {
    fs.fchownSync(fd, uid, gid);
  } catch (error) {
    // Only root may give a file away; anyone else's edit makes it theirs, as with any editor that renames.
    if (!['EPERM', 'EINVAL', 'ENOTSUP'].includes((error as NodeJS.ErrnoException).code!)) throw error;
  }
}
