import path from 'node:path';
import { locate } from '../core/error.js';
import fs, { type Stats } from '../core/fs.js';
import { ExistingFile } from './existing-file.js';
import { syncFile, syncFileInBackground, tryToChange } from './optional-calls.js';
import { isMissing } from './paths.js';
import { copyPermissions, keepAccess, PERMISSIONS } from './permissions.js';
import { writeAll } from './pump.js';
import { renameFile, replaceFile } from './rename.js';
import { temporaryPath } from './temporary-files.js';

export interface WriteOptions {
  /** See `newWriterId`. */
  writer: string;
  /** Default: that of the file which is replaced. Only an in-place edit keeps setuid and setgid. */
  mode?: number;
  /** An in-place edit. The old contents exist nowhere else, so the new ones reach the disk first. See also `keepAccess`. */
  durable?: boolean;
  /** The caller knows that there is no file yet, or none worth comparing with. */
  isNew?: boolean;
}

/** Replaces a file in one step, or not at all. Nothing is written while the new bytes equal the old. */
export class AtomicFile {
  readonly #target: string;
  readonly #options: WriteOptions;
  readonly #existing?: ExistingFile;
  /** The file that is edited in place. */
  readonly #original?: ExistingFile;
  #mode?: number;
  #temporary?: string;
  #fd?: number;

  constructor(target: string, options: WriteOptions) {
    this.#target = target;
    this.#options = options;
    this.#existing = options.isNew ? undefined : ExistingFile.at(target);
    this.#original = options.durable ? this.#existing : undefined;
    const mode = options.mode ?? this.#existing?.stats.mode;
    this.#mode = mode === undefined || this.#original ? mode : copyPermissions(mode);
  }

  write(chunk: Buffer): void {
    try {
      if (this.#fd !== undefined || !this.#existing?.continuesWith(chunk)) writeAll(this.#fd ?? this.#open(), chunk);
    } catch (error) {
      throw locate(error, { fileName: this.#target }, 'IO');
    }
  }

  /** Ends the writing, and says whether the contents differ from the old ones. The old file is still in place. */
  close(): boolean {
    const changed = this.#finish();
    this.#locating(() => {
      if (changed && this.#options.durable) syncFile(this.#fd!);
      // Windows renames no file that is open.
      this.#closeDescriptors();
    });
    return changed;
  }

  /** Like `close`, but waits for the disk in the background. Nothing else may be called until that is done. */
  closeInBackground(): Promise<boolean> | boolean {
    if (!this.#options.durable || this.#isUnchanged) return this.close();
    this.#finish();
    this.#existing?.close();
    return syncFileInBackground(this.#fd!).then(
      () => (this.#locating(() => this.#closeDescriptors()), true),
      (error: unknown) => Promise.reject(locate(error, { fileName: this.#target }, 'IO')),
    );
  }

  /** After `close`: puts the file in place. */
  commit(): Stats {
    try {
      const temporary = this.#temporary;
      if (temporary) (this.#original ? replaceFile : renameFile)(temporary, this.#target);
      this.#temporary = undefined;
      const stats = temporary ? fs.statSync(this.#target) : this.#existing!.stats;
      // The umask seldom gets in the way, and looking costs less than setting.
      if (this.#mode === undefined || ((this.#mode ^ stats.mode) & PERMISSIONS) === 0) return stats;
      tryToChange(() => fs.chmodSync(this.#target, this.#mode! & PERMISSIONS));
      return fs.statSync(this.#target);
    } catch (error) {
      throw locate(error, { fileName: this.#target }, 'IO');
    }
  }

  /** Before `commit`, this leaves the old file as it was. */
  [Symbol.dispose](): void {
    this.#closeDescriptors();
    if (this.#temporary) fs.rmSync(this.#temporary, { force: true });
  }

  #open(): number {
    const temporary = temporaryPath(this.#target, this.#options.writer);
    // A private file is private from its first byte, and an edit until it has its group and ACL.
    const permissions = this.#original ? 0o600 : (this.#mode ?? 0o666) & 0o777;
    if (this.#options.isNew) makeFolderOf(temporary);
    this.#fd = create(temporary, permissions);
    this.#temporary = temporary;
    this.#existing?.copyMatchedTo(this.#fd);
    return this.#fd;
  }

  get #isUnchanged(): boolean {
    return this.#temporary === undefined && Boolean(this.#existing?.isUsedUp);
  }

  #finish(): boolean {
    if (this.#isUnchanged) return false;
    this.#locating(() => {
      const fd = this.#fd ?? this.#open();
      if (this.#original) this.#mode = keepAccess(this.#original, { path: this.#temporary!, fd }, this.#mode!);
    });
    return true;
  }

  #locating(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw locate(error, { fileName: this.#target }, 'IO');
    }
  }

  #closeDescriptors(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    this.#existing?.close();
    if (fd !== undefined) fs.closeSync(fd);
  }
}

let lastMade = '';

/** A new file's folder is often missing, and to learn that from an error costs more. Files come sorted, so most share the last one's folder. */
function makeFolderOf(file: string): void {
  const folder = file.slice(0, file.lastIndexOf(path.sep));
  if (folder !== lastMade) fs.mkdirSync((lastMade = folder), { recursive: true });
}

/** Makes the folder if that proves necessary, as when another shard has just removed it as empty. */
function create(file: string, permissions: number, tries = 3): number {
  try {
    return fs.openSync(file, 'wx', permissions);
  } catch (error) {
    if (!isMissing(error) || tries === 0) throw error;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    return create(file, permissions, tries - 1);
  }
}
