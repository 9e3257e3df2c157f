import path from 'node:path';
import { locate, SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { renameFile } from '../../files/rename.js';
import { statsIfAny } from '../../files/paths.js';
import { idOfList } from '../dependencies.js';
import { hashOf } from '../fingerprint.js';
import type { DependencyList } from '../format.js';
import type { Uses } from '../used-files.js';
import { keepWithin } from './eviction.js';

// results/TASK/LIST/SOURCE holds one result, and results/TASK/LIST/dependencies what all beside it depend on.
// The three names are hashes. Files only ever appear by a rename, so any number of runs may share the folder.

const LIST_FILE = 'dependencies';
/** Each change of a partial or a configuration makes a list. Only this many of the most recently used are tried. */
const LISTS_TRIED = 50;

export interface StoredResult {
  /** From `packFiles`. */
  files: Buffer;
  /** What our own plugins read for it, by key. */
  uses?: Uses;
}

export interface StoreOptions {
  folder: string;
  /** In bytes. */
  size: number;
  /** See `newWriterId`. Without it, nothing is written. */
  writer?: string;
  warn: (warning: SluiceError) => void;
}

/** The stored results of one task. A missing or damaged file is a miss, and a failure to write is only a warning. */
export class ResultStore {
  readonly #root: string;
  readonly #folder: string;
  /** This run's results wait here until it is known what they depend on. */
  readonly #pending: string;
  readonly #added = new Set<string>();
  #addedBytes = 0;
  #canWrite: boolean;

  /** `task` is a hash of the task's name and configuration. */
  constructor(
    private readonly task: string,
    private readonly options: StoreOptions,
  ) {
    this.#root = path.join(options.folder, 'results');
    this.#folder = path.join(this.#root, task);
    this.#pending = path.join(this.#folder, `pending.${options.writer}`);
    this.#canWrite = options.writer !== undefined;
  }

  /** By their ids, the most recently used first. */
  lists(): Map<string, DependencyList> {
    const usedAt = (id: string): number => statsIfAny(path.join(this.#folder, id, LIST_FILE))?.mtimeMs ?? 0;
    const ids = (attempt(() => fs.readdirSync(this.#folder)) ?? []).map((id) => ({ id, time: usedAt(id) }));
    const newest = ids.sort((one, other) => other.time - one.time).slice(0, LISTS_TRIED);
    return new Map(
      newest.flatMap(({ id }) => {
        const bytes = this.#read(path.join(this.#folder, id, LIST_FILE), id);
        return bytes ? [[id, JSON.parse(String(bytes)) as DependencyList] as const] : [];
      }),
    );
  }

  /** Without `list`, a result that this run has added. */
  get(source: string, list?: string): StoredResult | undefined {
    const file = path.join(list === undefined ? this.#pending : path.join(this.#folder, list), source);
    const bytes = list !== undefined || this.#added.has(source) ? this.#read(file, source) : undefined;
    if (!bytes) return undefined;
    this.#touch(file);
    const end = bytes.indexOf('\n');
    return { ...(JSON.parse(bytes.toString('utf8', 0, end)) as { uses?: Uses }), files: bytes.subarray(end + 1) };
  }

  markUsed(list: string): void {
    this.#touch(path.join(this.#folder, list, LIST_FILE));
  }

  /** Says whether it was stored. */
  add(source: string, { files, uses }: StoredResult): boolean {
    const bytes = Buffer.concat([Buffer.from(`${JSON.stringify({ uses })}\n`), files]);
    return this.#writing(() => {
      if (this.#added.size === 0) fs.mkdirSync(this.#pending, { recursive: true });
      this.#write(source, source, bytes);
      this.#added.add(source);
    });
  }

  /** Files this run's results under what they depend on, or without a list gives them up. */
  close(list: DependencyList | undefined): void {
    if (this.options.writer === undefined) return;
    const isStored = list !== undefined && this.#added.size > 0 && this.#writing(() => this.#file(list));
    attempt(() => fs.rmSync(this.#pending, { recursive: true, force: true }));
    this.#writing(() => keepWithin(this.#root, this.options.size, isStored ? this.#addedBytes : 0));
    // After a failure, a source may still be on its way through the steps.
    this.#canWrite = false;
  }

  #file(list: DependencyList): void {
    const id = idOfList(list);
    const folder = path.join(this.#folder, id);
    this.#write(LIST_FILE, id, Buffer.from(JSON.stringify(list)));
    if (attempt(() => (fs.renameSync(this.#pending, folder), true))) return;
    fs.mkdirSync(folder, { recursive: true });
    for (const name of [...this.#added, LIST_FILE]) renameFile(path.join(this.#pending, name), path.join(folder, name));
  }

  /** A file starts with a hash of the rest and of what it is meant to be. */
  #write(name: string, key: string, bytes: Buffer): void {
    const file = Buffer.concat([Buffer.from(this.#checksum(key, bytes)), bytes]);
    fs.writeFileSync(path.join(this.#pending, name), file);
    this.#addedBytes += file.length;
  }

  #read(file: string, key: string): Buffer | undefined {
    const all = attempt(() => fs.readFileSync(file));
    const bytes = all?.subarray(this.task.length);
    return bytes && all!.toString('latin1', 0, this.task.length) === this.#checksum(key, bytes) ? bytes : undefined;
  }

  #checksum(key: string, bytes: Buffer): string {
    return hashOf(this.task + key + hashOf(bytes));
  }

  #touch(file: string): void {
    if (this.#canWrite) attempt(() => fs.utimesSync(file, new Date(), new Date()));
  }

  #writing(work: () => void): boolean {
    try {
      if (this.#canWrite) work();
    } catch (error) {
      this.#canWrite = false;
      const reason = `${locate(error, {}).reason}; results are not stored`;
      this.options.warn(new SluiceError('IO', reason, { fileName: this.options.folder, cause: error }));
    }
    return this.#canWrite;
  }
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
