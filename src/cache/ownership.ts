import fs from '../core/fs.js';
import { currentFingerprint } from './fingerprint.js';
import type { Edit, FormerOutput } from './format.js';
import { StateFiles } from './state-files.js';
import type { State } from './state.js';
import type { TaskCache } from './task-cache.js';

/** One task's state, with its outputs by path and its edits by their result. */
class Records {
  #outputs?: Map<string, FormerOutput[]>;
  #edits?: Map<string, Edit[]>;

  constructor(
    readonly state: State,
    readonly folder?: string,
  ) {}

  get outputs(): Map<string, FormerOutput[]> {
    return (this.#outputs ??= groupBy(this.state.outputs(), (output) => output.path));
  }

  editsTo(hash: string): Edit[] {
    return (this.#edits ??= groupBy(this.state.edits, (edit) => edit.to)).get(hash) ?? [];
  }

  wrote(key: string, hashes: Set<string>): boolean {
    return this.outputs.get(key)?.some(({ wrote }) => hashes.has(wrote[0])) ?? false;
  }
}

/** Tells who wrote a file, from the states of all tasks of the working folder. Other tasks' are loaded only when needed. */
export class Ownership {
  readonly #own: Records;
  /** The hash that each file had when `isOurs` last looked. */
  readonly #found = new Map<string, string>();
  #loaded?: Records[];
  #editedFrom?: Set<string>;

  constructor(private readonly cache: TaskCache) {
    this.#own = new Records(cache.state, cache.files?.folder);
  }

  /** The outputs of all tasks and shards. */
  allOutputs(): FormerOutput[] {
    return [this.#own, ...this.#all].flatMap(({ state }) => [...state.outputs()]);
  }

  /** Whether this task wrote what the file holds, also if an in-place task has edited it since. */
  async isOurs(key: string, records = this.#own.outputs.get(key) ?? []): Promise<boolean> {
    const hash = records.length > 0 ? await this.#hashOf(key, records) : undefined;
    if (hash === undefined) return false;
    this.#found.set(key, hash);
    const has = (wanted: string): boolean => records.some(({ wrote }) => wrote[0] === wanted);
    return has(hash) || [...this.#ancestry(hash)].some(has);
  }

  /** The state folders of the other tasks and shards that wrote or edited what the file holds. */
  async otherWriters(key: string): Promise<string[]> {
    const hash = this.#all.length > 0 ? await this.#hashOf(key) : undefined;
    if (hash === undefined) return [];
    const hashes = this.#ancestry(hash);
    const hasWritten = (task: Records): boolean =>
      task.wrote(key, hashes) || (task.editsTo(hash).length > 0 && this.#own.wrote(key, hashes));
    return this.#all.filter(hasWritten).map(({ folder }) => folder!);
  }

  /**
   * Whether another task, too, wrote what `isOurs` found in the file, and has a source for it. Older state may be that
   * of a task which is gone, so it counts only for the `existing` ones.
   */
  isTakenOver(key: string, existing: string[] = []): boolean {
    const hashes = this.#ancestry(this.#found.get(key)!);
    const counts = (task: Records): boolean =>
      task.wrote(key, hashes) && (task.state.time >= this.#own.state.time || existing.includes(task.state.task!));
    return this.#all.filter(counts).some(({ state, outputs, folder }) =>
      outputs.get(key)?.some(({ source = '', dest }) => {
        const isOtherSource =
          folder !== this.#own.folder || !this.#own.outputs.get(key)?.some((own) => own.source === source);
        return dest === state.dest && isOtherSource && fs.existsSync(this.cache.pathOf(source));
      }),
    );
  }

  /** Whether this task has edited any file in place, in any shard. */
  get hasEdited(): boolean {
    return this.#ownAndShards.some(({ state }) => state.edits.length > 0);
  }

  /**
   * Whether contents are the result of this task's edit, under any name, or what other tasks' edits made of that.
   * `left` is the hash that the task last left at `source`, whether or not it changed the file. If it did not, it has
   * yet to see what the tasks that it needs have made of it; `needed` has their state folders.
   */
  isResultOfEdit(config: string, source: string, hash: string, left: string | undefined, needed: string[]): boolean {
    const own = this.#ownAndShards;
    this.#editedFrom ??= new Set(
      own.flatMap(({ state }) => state.edits).map((edit) => [edit.config, edit.source, edit.from].join()),
    );
    const hashes = new Set([hash]);
    let isEditedByNeed = false;
    for (const next of hashes) {
      const edits = own.flatMap((task) => task.editsTo(next)).filter((edit) => edit.config === config);
      if ((next === left && !isEditedByNeed) || edits.some((edit) => edit.source === source)) return true;
      // What needed the edit here before needs it again, even if it is the result of another file.
      if (this.#editedFrom.has([config, source, next].join())) continue;
      if (edits.length > 0) return true;
      for (const task of this.#all.filter(({ folder }) => folder !== this.#own.folder)) {
        for (const { from } of task.editsTo(next)) if (from) hashes.add(from);
        isEditedByNeed ||= task.editsTo(next).length > 0 && needed.includes(task.folder!);
      }
    }
    return false;
  }

  /** The other tasks, and for a shard also its own task as a whole. */
  get #all(): Records[] {
    const { files } = this.cache;
    return (this.#loaded ??= (files ? StateFiles.all() : [])
      .filter(({ snapshot }) => snapshot !== files!.snapshot)
      .map((other) => new Records(other.load(), other.folder)));
  }

  get #ownAndShards(): Records[] {
    const isShard = (this.cache.files?.share ?? 'all') !== 'all';
    return [this.#own, ...(isShard ? this.#all.filter(({ folder }) => folder === this.#own.folder) : [])];
  }

  /** A hash, and all that in-place edits have turned into it. */
  #ancestry(hash: string): Set<string> {
    const hashes = new Set([hash]);
    for (const next of hashes)
      for (const task of [this.#own, ...this.#all])
        for (const { from } of task.editsTo(next)) if (from) hashes.add(from);
    return hashes;
  }

  /** A symlink is never ours, whatever it leads to. */
  async #hashOf(key: string, records?: FormerOutput[]): Promise<string | undefined> {
    const file = this.cache.pathOf(key);
    if (!fs.existsSync(file) || !fs.lstatSync(file).isFile()) return undefined;
    return (await currentFingerprint(file, records?.[0].wrote))?.[0];
  }
}

export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
