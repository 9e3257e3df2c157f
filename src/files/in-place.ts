import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';
import type { SourceFile } from './globs.js';
import { below, realPath } from './paths.js';

/** The counterpart of `OutputFolder` for sources that are their own outputs. */
export class InPlace {
  /** Each file once, however many symlinks lead to it: a second visit would apply the edit twice. */
  readonly sources: SourceFile[] = [];
  /** The folders that the files really lie in. */
  readonly folders = new Set<string>();
  readonly #unclaimed = new Set<string>();

  constructor(sources: SourceFile[]) {
    const byRealPath = new Map<string, SourceFile>();
    for (const source of sources) {
      const real = realPathOf(source);
      // A file goes by its own name, or a new link to it would make it a new file.
      if (!byRealPath.has(real) || real === source.path) byRealPath.set(real, source);
    }
    for (const [real, source] of byRealPath) {
      this.sources.push(source);
      this.folders.add(path.dirname(real));
      this.#unclaimed.add(source.path);
    }
  }

  claim(source: string, relative: string, base: string): string {
    const target = below(base, relative);
    if (target === source && this.#unclaimed.delete(target)) return target;
    const reason = `an in-place edit must leave each file one file of the same name, but this gives ${printable(displayPath(target))}`;
    throw new SluiceError('TASK', `${reason}; name an output folder`, { fileName: source });
  }
}

function realPathOf(source: SourceFile): string {
  try {
    return realPath(source.path);
  } catch (error) {
    throw locate(error, { fileName: source.path });
  }
}
