import path from 'node:path';
import { SluiceError } from '../../core/error.js';
import { canHold, Dependencies, idOfList } from '../dependencies.js';
import { hashOf } from '../fingerprint.js';
import type { DependencyList, Entry } from '../format.js';
import type { ReadTracker } from '../reads/tracker.js';
import type { TaskCache } from '../task-cache.js';
import { ResultStore, type StoredResult, type StoreOptions } from './result-store.js';

export interface ResultCacheOptions extends StoreOptions {
  /** The task's name and configuration. */
  task: unknown;
  tracker?: ReadTracker;
  isVouchedFor: boolean;
}

/** For one run of a task with `each`: which of its results still hold, and which can be had from earlier runs. */
export class ResultCache {
  readonly dependencies: Dependencies;
  readonly #store: ResultStore;
  /** By the id of a list in the state. */
  readonly #reasons = new Map<string | undefined, string | undefined>();
  /** The units whose entries are right, as of this run. */
  readonly #settled = new Set<string>();
  #usable?: [id: string, list: DependencyList][];
  #hasNew = false;

  constructor(
    private readonly cache: TaskCache,
    private readonly options: ResultCacheOptions,
  ) {
    const { task, folder, isVouchedFor } = options;
    this.dependencies = new Dependencies(this.options.tracker, cache, {
      isVouchedFor,
      cacheFolder: path.resolve(folder),
    });
    this.#store = new ResultStore(hashOf(JSON.stringify([task, process.platform])), options);
  }

  /** Which of the things that an entry's result depends on has changed. */
  whyStale({ dependencies: id }: Entry): string | undefined {
    if (!this.#reasons.has(id)) {
      const list = this.cache.state.dependencies[id ?? ''];
      this.#reasons.set(id, list ? this.dependencies.whyBroken(list) : 'it did not finish last time');
    }
    return this.#reasons.get(id);
  }

  skipped({ source, dependencies: id }: Entry): void {
    this.#settled.add(source);
    this.dependencies.keep(this.cache.state.dependencies[id!]);
  }

  committed(source: string): void {
    this.#settled.add(source);
    this.#hasNew = true;
  }

  /** Runs steps, and notes what they read. */
  track<Result>(source: string | undefined, work: () => Promise<Result>): Promise<Result> {
    return this.options.tracker?.inStep({ source, reads: this.dependencies.ownReads }, work) ?? work();
  }

  /** `key` is a hash of the source. With `onlyNew`, earlier runs are not looked at. */
  find(key: string, onlyNew = false): StoredResult | undefined {
    const added = this.#store.get(key);
    if (added || onlyNew) return added;
    this.#usable ??= [...this.#store.lists()].filter(([, list]) => !this.dependencies.whyBroken(list));
    for (const [id, list] of this.#usable) {
      const stored = this.#store.get(key, id);
      if (!stored || Object.entries(stored.uses ?? {}).some(([file, hash]) => this.cache.hashOfUsed(file) !== hash))
        continue;
      if (this.dependencies.keep(list)) this.#store.markUsed(id);
      return stored;
    }
    return undefined;
  }

  /** Says whether it was stored. */
  add(key: string, result: StoredResult): boolean {
    return this.#store.add(key, result);
  }

  /** Gives the entries and the new results their list of dependencies. Call it before the state is saved. */
  close(): void {
    const { state } = this.cache;
    const list = this.#hasNew ? this.dependencies.list() : undefined;
    this.#store.close(list && canHold(list) ? list : undefined);
    if (!list) return;
    const id = idOfList(list);
    state.dependencies[id] = list;
    for (const entry of state.entries.values()) if (this.#settled.has(entry.source)) entry.dependencies = id;
    for (const fileName of this.dependencies.missed()) this.options.warn(new SluiceError('TASK', MISSED, { fileName }));
  }
}

const MISSED =
  'it has changed, but the plugins have not read it again, so outputs may be out of date; start the command anew';
