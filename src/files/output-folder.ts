import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { displayPath, printable } from '../core/wording.js';
import { below, isInside, realPath } from './paths.js';
import { statOf } from './glob-snapshot.js';
import { ignoresCase } from './ignores-case.js';

interface Folder {
  name: string;
  /** With symlinks resolved. */
  real: string;
  exists: boolean;
  /** Whether it really lies in the output folder. */
  isHeld: boolean;
  isNamedInside: boolean;
  ignoresCase: boolean;
}

/** Decides where outputs go, and refuses each that would do harm. Symlinked folders are seen through. */
export class OutputFolder {
  /** The folders that outputs have been claimed in. */
  readonly folders = new Set<string>();
  /** The task that writes here, once it shares the folder with `others`. */
  task?: string;
  /** By name, the other tasks that write here. An output of one is refused, unless the two run in a set order. */
  readonly others = new Map<string, { folder: OutputFolder; isOrdered: boolean }>();
  readonly #known = new Map<string, Folder>();
  readonly #claimedBy = new Map<string, string>();
  readonly #sources = new Set<string>();
  readonly #real: string;
  readonly #ignoresCase: boolean;
  #last?: Folder;

  /** `sources` are never overwritten. */
  constructor(
    readonly path: string,
    sources: Iterable<{ path: string }> = [],
  ) {
    const { real, exists } = resolve(path);
    this.#real = real;
    this.#ignoresCase = ignoresCase(real);
    if (!exists) return;
    if (!statOf(path)!.isDirectory()) throw new SluiceError('IO', 'is not a folder', { fileName: path });
    for (const source of sources) {
      const folder = this.#folderOf(source.path);
      if (folder.isHeld) this.#sources.add(identityOf(source.path, folder));
    }
  }

  /** The path for the output that `source` becomes. */
  claim(source: string, relative: string): string {
    const target = below(this.path, relative);
    const folder = this.#holderOf(target);
    if (!folder) throw refusal(source, `its output, ${show(target)}, would be outside ${show(this.path)}`);
    const identity = identityOf(target, folder);
    if (this.#sources.has(identity)) throw overwritesSource(source, target);
    const other = this.#claimedBy.get(identity);
    if (other !== undefined) {
      const rival = other === source ? 'another file of the same name' : show(other);
      throw refusal(source, `its output, ${show(target)}, is also that of ${rival}`);
    }
    const rival = this.others.size > 0 && this.#claimsOfOthers(identity).find(({ isOrdered }) => !isOrdered);
    if (rival) {
      const tasks = `tasks ${this.task} and ${rival.task}`;
      const advice = 'leave the file out of one, or list one in the needs of the other';
      throw refusal(
        source,
        `its output, ${show(target)}, is also that of ${show(rival.source)}, in ${tasks}; ${advice}`,
      );
    }
    this.#claimedBy.set(identity, source);
    this.folders.add(folder.name);
    return target;
  }

  /** Not private, since the other folder may be from a second copy of this module. */
  claimantOf(identity: string): string | undefined {
    return this.#claimedBy.get(identity);
  }

  /** Whether a file lies in here, and is neither a source nor claimed. */
  isSpare(file: string): boolean {
    const folder = this.#holderOf(file);
    if (!folder) return false;
    const identity = identityOf(file, folder);
    return !this.#sources.has(identity) && !this.#claimedBy.has(identity);
  }

  /** The names of the other tasks that have a source for this file. */
  otherClaimants(file: string): string[] {
    return this.#claimsOfOthers(identityOf(file, this.#folderOf(file))).map(({ task }) => task);
  }

  /** Whether not even its folder was there when first asked. */
  isNew(target: string): boolean {
    return !this.#folderOf(target).exists;
  }

  /** They may be from an earlier round of a watch, and their sources gone. */
  #claimsOfOthers(identity: string): { task: string; source: string; isOrdered: boolean }[] {
    return [...this.others].flatMap(([task, { folder, isOrdered }]) => {
      const source = folder.claimantOf(identity);
      return source !== undefined && fs.existsSync(source) ? { task, source, isOrdered } : [];
    });
  }

  /** The file's folder, if that lies in here both by its name and really. */
  #holderOf(file: string): Folder | undefined {
    const folder = this.#folderOf(file);
    return folder.isNamedInside && folder.isHeld ? folder : undefined;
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
      const isHeld = real === this.#real || isInside(this.#real, real);
      const isNamedInside = parent !== undefined || name === this.path;
      folder = { name, real, exists, isHeld, isNamedInside, ignoresCase: this.#ignoresCase };
      this.#known.set(name, folder);
    }
    return folder;
  }
}

/** The same for all paths to one file. */
function identityOf(file: string, { name, real, ignoresCase }: Folder): string {
  const identity = real === name ? file : path.join(real, path.basename(file));
  return ignoresCase ? identity.toLowerCase() : identity;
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
