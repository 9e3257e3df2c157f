import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { isInside, isMissing } from '../files/paths.js';

/** A file or folder that may be served. */
export interface SiteEntry {
  /** The way to it from the root. */
  names: string[];
  /** Absolute, as it was asked for. */
  path: string;
  realPath: string;
  isFolder: boolean;
}

const isHidden = (name: string): boolean => name.startsWith('.');

/** The served folder. Every route gets its files here, so this alone decides what can be seen. */
export class Site {
  readonly root: string;

  constructor(folder: string) {
    try {
      this.root = fs.realpathSync.native(folder);
      if (!fs.statSync(this.root).isDirectory()) throw new SluiceError('OPTION', 'only a folder can be served');
    } catch (error) {
      throw locate(error, { fileName: folder });
    }
  }

  /** What is hidden, outside the root, or a pipe or device is as good as missing, by any link. */
  find(names: string[]): SiteEntry | undefined {
    if (names.some((name) => isHidden(name) || name.includes(path.sep))) return undefined;
    const file = path.join(this.root, ...names);
    const realPath = resolved(file);
    if (realPath === undefined || (realPath !== this.root && !isInside(this.root, realPath))) return undefined;
    if (realPath.slice(this.root.length).split(path.sep).some(isHidden)) return undefined;
    const stats = fs.statSync(realPath, { throwIfNoEntry: false });
    if (!stats?.isFile() && !stats?.isDirectory()) return undefined;
    return { names, path: file, realPath, isFolder: stats.isDirectory() };
  }

  /** The first of these names that is a file in a folder. */
  firstFile(folder: string[], candidates: string[]): SiteEntry | undefined {
    return candidates.map((name) => this.find([...folder, name])).find((entry) => entry?.isFolder === false);
  }

  list(folder: SiteEntry): SiteEntry[] {
    return fs.readdirSync(folder.realPath).flatMap((name) => this.find([...folder.names, name]) ?? []);
  }
}

function resolved(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (isMissing(error) || ['ELOOP', 'ENAMETOOLONG', 'EACCES'].includes(code)) return undefined;
    throw error;
  }
}
