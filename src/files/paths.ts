import fs from 'node:fs';
import path from 'node:path';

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
