import fs from 'node:fs';
import path from 'node:path';
import { locate, SluiceError } from '../convert/error.js';
import { displayPath, printable } from '../convert/wording.js';
import { statOf } from './globs.js';
import { below, isInside, realPath } from './paths.js';

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

interface Folder {
  name: string;
  /** With symlinks resolved. */
  real: string;
  exists: boolean;
  /** Whether it really lies in the output folder. */
  isHeld: boolean;
}

/** Decides where outputs go, and refuses each that would do harm. Symlinked folders are seen through. */
export class OutputFolder {
  /** The folders that outputs have been claimed in. */
  readonly folders = new Set<string>();
  readonly #known = new Map<string, Folder>();
  readonly #claimedBy = new Map<string, string>();
  readonly #sources = new Set<string>();
  readonly #real: string;
  #last?: Folder;

  /** `sources` are never overwritten. */
  constructor(
    readonly path: string,
    sources: Iterable<{ path: string }> = [],
  ) {
    this.#real = resolve(path).real;
    if (statOf(path, true)?.isDirectory() === false) throw new SluiceError('IO', 'is not a folder', { fileName: path });
    for (const source of sources) {
      if (this.#folderOf(source.path).isHeld) this.#sources.add(this.#identity(source.path));
    }
  }

  /** The path for the output that `source` becomes. */
  claim(source: string, relative: string): string {
    return this.claimPath(source, below(this.path, relative));
  }

  claimPath(source: string, target: string): string {
    if (!this.#contains(target))
      throw refusal(source, `its output, ${show(target)}, would be outside ${show(this.path)}`);
    const identity = this.#identity(target);
    if (this.#sources.has(identity)) throw overwritesSource(source, target);
    const other = this.#claimedBy.get(identity);
    if (other !== undefined) throw refusal(source, `its output, ${show(target)}, is also that of ${show(other)}`);
    this.#claimedBy.set(identity, source);
    this.folders.add(this.#folderOf(target).name);
    return target;
  }

  /** Whether a file lies in here, and is neither a source nor claimed. */
  isSpare(file: string): boolean {
    if (!this.#contains(file)) return false;
    const identity = this.#identity(file);
    return !this.#sources.has(identity) && !this.#claimedBy.has(identity);
  }

  #contains(file: string): boolean {
    return isInside(this.path, file) && this.#folderOf(file).isHeld;
  }

  /** Whether not even its folder was there when first asked. */
  isNew(target: string): boolean {
    return !this.#folderOf(target).exists;
  }

  #identity(file: string): string {
    const { name, real } = this.#folderOf(file);
    const identity = real === name ? file : path.join(real, path.basename(file));
    return IGNORES_CASE ? identity.toLowerCase() : identity;
  }

  /** Files come sorted, so most are in the same folder as the one before. */
  #folderOf(file: string): Folder {
    const last = this.#last;
    if (last && file.startsWith(last.name) && file.lastIndexOf(path.sep) === last.name.length) return last;
    return (this.#last = this.#folder(path.dirname(file)));
  }

  #folder(name: string): Folder {
    let folder = this.#known.get(name);
    if (!folder) {
      const parent = isInside(this.path, name) ? this.#folder(path.dirname(name)) : undefined;
      const { real, exists } =
        parent?.exists === false ? { real: path.join(parent.real, path.basename(name)), exists: false } : resolve(name);
      folder = { name, real, exists, isHeld: real === this.#real || isInside(this.#real, real) };
      this.#known.set(name, folder);
    }
    return folder;
  }
}

function resolve(folder: string): Pick<Folder, 'real' | 'exists'> {
  try {
    return { real: realPath(folder), exists: fs.existsSync(folder) };
  } catch (error) {
    throw locate(error, { fileName: folder });
  }
}

const show = (file: string): string => printable(displayPath(file));
const refusal = (fileName: string, reason: string): SluiceError => new SluiceError('TASK', reason, { fileName });

export function overwritesSource(source: string, target: string): SluiceError {
  return refusal(source, `its output would overwrite the source ${show(target)}; only an in-place edit may do that`);
}
