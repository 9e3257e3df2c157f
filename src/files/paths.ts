import path from 'node:path';
import fs, { type Stats } from '../core/fs.js';
import { forwardSlashes } from '../core/wording.js';

/** For absolute, normalised paths. A folder is not inside itself. */
export function isInside(folder: string, file: string): boolean {
  if (file.length <= folder.length || !file.startsWith(folder)) return false;
  return folder.endsWith(path.sep) || file[folder.length] === path.sep;
}

/** `path.resolve`, which is slow enough to show in a batch, only where there is something to resolve. */
export function below(folder: string, relative: string): string {
  const isPlain = path.sep === '/' && folder !== '/' && !/(?:^|\/)\.{0,2}(?:\/|$)/.test(relative);
  return isPlain ? `${folder}/${relative}` : path.resolve(folder, relative);
}

/** The reverse of `below`, with forward slashes. */
export function keyIn(folder: string, file: string): string {
  const isPlain = folder.length > 3 && isInside(folder, file);
  return forwardSlashes(isPlain ? file.slice(folder.length + 1) : path.relative(folder, file));
}

/** Whether two paths are the same, or one lies inside the other. */
export function overlaps(one: string, other: string): boolean {
  return one === other || isInside(one, other) || isInside(other, one);
}

export function nativeSlashes(relative: string): string {
  return path.sep === '/' ? relative : relative.replaceAll('/', path.sep);
}

export function commonParent(files: string[]): string {
  let parent = path.dirname(files[0]);
  for (const file of files) {
    while (!isInside(parent, file) && parent !== path.dirname(parent)) parent = path.dirname(parent);
  }
  return parent;
}

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** A file in a folder that cannot be read may well be there. */
export function isGone(file: string): boolean {
  try {
    fs.statSync(file);
    return false;
  } catch (error) {
    return isMissing(error);
  }
}

const MAY_BE_MISSING = { throwIfNoEntry: false };

/** `undefined` for a file that is missing or cannot be examined. */
export function statsIfAny(file: string): Stats | undefined {
  try {
    return fs.statSync(file, MAY_BE_MISSING);
  } catch {
    return undefined;
  }
}

/** The path with its symlinks resolved, as far as it exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isMissing(error) || file === path.dirname(file)) throw error;
    return path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

export function isFile(name: string): boolean {
  return fs.existsSync(name) && fs.statSync(name).isFile();
}
