import path from 'node:path';
import fs from '../core/fs.js';
import { realPath } from './paths.js';

/** With fewer files in a folder, it is quicker to resolve each than to list the folder. */
const FILES_WORTH_A_LISTING = 3;

/** Resolves the symlinks in many paths, where the system would go through each one's folders anew. */
export class RealPaths {
  readonly #folders = new Map<string, { asked: number; prefix?: string; plainFiles?: Set<string> }>();

  of(file: string): string {
    const end = file.lastIndexOf(path.sep) + 1;
    const [name, folder] = [file.slice(end), file.slice(0, end)];
    let known = this.#folders.get(folder);
    if (!known) this.#folders.set(folder, (known = { asked: 0 }));
    if (++known.asked === FILES_WORTH_A_LISTING) {
      known.prefix = path.join(realPath(folder), path.sep);
      known.plainFiles = plainFilesIn(folder);
    }
    return known.plainFiles?.has(name) ? known.prefix + name : realPath(file);
  }
}

function plainFilesIn(folder: string): Set<string> | undefined {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return new Set(entries.filter((entry) => entry.isFile()).map(({ name }) => name));
  } catch {
    // A file may be open to us in a folder whose list is not.
    return undefined;
  }
}
