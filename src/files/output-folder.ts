import path from 'node:path';
import { locate, SluiceError } from '../convert/error.js';
import { displayPath, printable } from '../convert/wording.js';
import { below, isInside, realPath } from './paths.js';

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

/** Decides where outputs go, and refuses each that would do harm. Symlinked folders are seen through. */
export class OutputFolder {
  /** The folders that outputs have been claimed in. */
  readonly folders = new Set<string>();
  readonly #realFolders = new Map<string, string>();
  readonly #claimedBy = new Map<string, string>();
  readonly #sources = new Set<string>();

  /** `sources` are never overwritten. */
  constructor(
    readonly path: string,
    sources: Iterable<{ path: string }> = [],
  ) {
    for (const source of sources) {
      // Only a source that lies in here can be hit.
      if (this.#holds(this.#realFolderOf(source.path))) this.#sources.add(this.#identity(source.path));
    }
  }

  /** The path for the output that `source` becomes. */
  claim(source: string, relative: string): string {
    const target = below(this.path, relative);
    if (!this.contains(target))
      throw refusal(source, `its output, ${show(target)}, would be outside ${show(this.path)}`);
    const identity = this.#identity(target);
    if (this.#sources.has(identity)) throw overwritesSource(source, target);
    const other = this.#claimedBy.get(identity);
    if (other !== undefined) throw refusal(source, `its output, ${show(target)}, is also that of ${show(other)}`);
    this.#claimedBy.set(identity, source);
    this.folders.add(path.dirname(target));
    return target;
  }

  contains(file: string): boolean {
    return isInside(this.path, file) && this.#holds(this.#realFolderOf(file));
  }

  #holds(realFolder: string): boolean {
    const root = this.#real(this.path);
    return realFolder === root || isInside(root, realFolder);
  }

  #identity(file: string): string {
    const folder = path.dirname(file);
    const real = this.#real(folder);
    const identity = real === folder ? file : path.join(real, path.basename(file));
    return IGNORES_CASE ? identity.toLowerCase() : identity;
  }

  #realFolderOf(file: string): string {
    return this.#real(path.dirname(file));
  }

  #real(folder: string): string {
    let real = this.#realFolders.get(folder);
    try {
      if (real === undefined) this.#realFolders.set(folder, (real = realPath(folder)));
    } catch (error) {
      throw locate(error, { fileName: folder });
    }
    return real;
  }
}

const show = (file: string): string => printable(displayPath(file));
const refusal = (fileName: string, reason: string): SluiceError => new SluiceError('TASK', reason, { fileName });

export function overwritesSource(source: string, target: string): SluiceError {
  return refusal(source, `its output would overwrite the source ${show(target)}; only an in-place edit may do that`);
}
