import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import fs, { type Stats } from '../core/fs.js';
import { renameFile } from './rename.js';
import { temporaryPath } from './temporary-files.js';

/**
 * Makes `target` a symlink to `linkTo` in one step, unless it is one already. A file or a symlink that is there is
 * replaced, never followed. `linkTo` is a vinyl file's `symlink`, and is written as it is.
 */
export function writeSymlink(
  target: string,
  linkTo: string | null | undefined,
  writer: string,
): { changed: boolean; stats: Stats } {
  try {
    if (!linkTo) throw new SluiceError('TASK', 'is to be a symlink, but `file.symlink` does not say to what');
    const old = fs.lstatSync(target, { throwIfNoEntry: false });
    if (old?.isSymbolicLink() && fs.readlinkSync(target) === linkTo) return { changed: false, stats: old };
    if (old && !old.isFile() && !old.isSymbolicLink())
      throw new SluiceError(
        'IO',
        `is ${old.isDirectory() ? 'a folder' : 'no regular file'}, so no symlink can go there`,
      );
    if (!old) fs.mkdirSync(path.dirname(target), { recursive: true });
    const temporary = temporaryPath(target, writer);
    fs.symlinkSync(linkTo, temporary, needsJunction(target, linkTo) ? 'junction' : 'file');
    try {
      renameFile(temporary, target);
    } catch (error) {
      fs.unlinkSync(temporary);
      throw error;
    }
    return { changed: true, stats: fs.lstatSync(target) };
  } catch (error) {
    throw locate(error, { fileName: target }, 'IO');
  }
}

/** Windows lets anyone make a junction to a folder, but a symlink takes a privilege. */
function needsJunction(target: string, linkTo: string): boolean {
  if (process.platform !== 'win32') return false;
  return fs.statSync(path.resolve(path.dirname(target), linkTo), { throwIfNoEntry: false })?.isDirectory() ?? false;
}
