import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { below, keyIn } from '../files/paths.js';
import { removeLeftovers } from '../files/temporary-files.js';
import { newWriterId } from '../files/writers.js';
import { type Fingerprint, TICK_MS, trusted } from './fingerprint.js';
import { appendToJournal, readJournal } from './journal.js';
import { lock } from './lock.js';
import type { Shard } from './shard.js';
import type { StateFiles } from './state-files.js';
import { State } from './state.js';
import { hashOfUsed } from './used-files.js';

export interface CacheOptions {
  shard?: Shard;
  /** Converting a file a second time would do harm, so the state must survive a power cut and cannot be done without. */
  isPrecious?: boolean;
  /** Start anew if precious state is damaged. */
  force?: boolean;
  readOnly?: boolean;
  signal?: AbortSignal;
  onWait?: () => void;
  warn: (warning: SluiceError) => void;
}

/** Rewriting the state costs more than hashing this many files again next time. */
const REFRESHES_WORTH_SAVING = 200;
const ENTRIES_THAT_TAKE_A_TICK = 1000;
/** The oldest edits are forgotten once there are this many for each file. */
const EDITS_PER_FILE = 20;
const EDITS_ALWAYS_KEPT = 10_000;

/** By snapshot: each state as this process last left it, which spares a watch the loading. */
const kept = new Map<string, { state: State; signature: string }>();

/** A task's state for the length of one run: locked, loaded, kept up to date and saved. */
export class TaskCache implements Disposable {
  readonly cwd = process.cwd();
  readonly writer = newWriterId();
  readonly #usedHashes = new Map<string, string | null>();
  readonly #isPrecious: boolean;
  #unsaved = 0;

  /** Without `files`, the state is in memory only. Without `held`, it is not saved. */
  constructor(
    readonly state = new State(),
    readonly files?: StateFiles,
    options?: CacheOptions,
    private readonly held?: Disposable,
  ) {
    this.#isPrecious = options?.isPrecious ?? false;
    if (options?.shard) state.keepOnly(options.shard);
    if (state.damagedFile) this.changed();
  }

  static async open(files: StateFiles, options: CacheOptions): Promise<TaskCache> {
    let held: Disposable | undefined;
    try {
      if (!options.readOnly) {
        files.create();
        held = await lock(files.folder, files.share, options);
      }
      const last = kept.get(files.snapshot);
      kept.delete(files.snapshot);
      const state = last?.signature === files.signature() ? last.state : files.load();
      if (state.damagedFile && options.isPrecious && !options.force) throw damaged(state.damagedFile);
      const cache = new TaskCache(state, files, options, held);
      if (held && state.unfinished.length > 0) cache.#clearUpAfterKilledRuns();
      return cache;
    } catch (cause) {
      held?.[Symbol.dispose]();
      const error = locate(cause, {});
      if (error.code !== 'IO') throw error;
      if (options.isPrecious) throw locate(error, { fileName: files.folder });
      options.warn(new SluiceError('IO', `${error.reason}; every file is converted`, { fileName: files.folder }));
      return new TaskCache();
    }
  }

  /** Where threads announce what they write. None unless the state is saved. */
  get journal(): string | undefined {
    return this.held && this.files!.journal;
  }

  readonly keyOf = (file: string): string => keyIn(this.cwd, file);
  readonly pathOf = (key: string): string => below(this.cwd, key);

  /** Looks at each layout or include once in a run. */
  hashOfUsed(key: string): string | null {
    if (!this.#usedHashes.has(key)) this.#usedHashes.set(key, hashOfUsed(this.pathOf(key)));
    return this.#usedHashes.get(key)!;
  }

  /** Call it before anything is written to these folders. */
  announce(folders: Iterable<string>): void {
    this.changed();
    if (!this.journal) return;
    // Damage to precious state must show as a snapshot that cannot be read, so its journal never stands alone.
    if (this.#isPrecious && !fs.existsSync(this.journal)) this.#write();
    fs.rmSync(this.files!.index, { force: true });
    appendToJournal(this.journal, { writer: this.writer, folders: Array.from(folders, this.keyOf) });
  }

  changed(): void {
    this.#unsaved = Infinity;
  }

  /** Returns `now`, which has the same hash as `before`. It is another object if the file was touched or copied. */
  refreshed(before: Fingerprint | undefined, now: Fingerprint): Fingerprint {
    if (now !== before) this.#unsaved += 1 + (now[2] ?? 0) / 20_000;
    return now;
  }

  /** After an interruption, the journal tells of files whose results never came back. */
  async save({ wasInterrupted = false } = {}): Promise<void> {
    const { state, journal } = this;
    if (wasInterrupted && journal && fs.existsSync(journal)) state.replay(readJournal(journal));
    state.unfinished = [];
    if (this.#unsaved >= REFRESHES_WORTH_SAVING) {
      // Saving a large state outlasts the tick of its newest output, whose times can then be trusted too.
      const end = Date.now() + (state.entries.size >= ENTRIES_THAT_TAKE_A_TICK ? TICK_MS + 2 : 0);
      for (const { outputs } of state.entries.values())
        if (outputs) for (const output of outputs) output.wrote = trusted(output.wrote, end);
      state.edits = state.edits.slice(-Math.max(EDITS_ALWAYS_KEPT, state.entries.size * EDITS_PER_FILE));
      const inUse = new Set(Array.from(state.entries.values(), (entry) => entry.dependencies));
      for (const id in state.dependencies) if (!inUse.has(id)) delete state.dependencies[id];
      if (journal) this.#write();
      if (Date.now() < end) await new Promise((resolve) => setTimeout(resolve, end - Date.now()));
    }
    if (journal && !state.damagedFile) kept.set(this.files!.snapshot, { state, signature: this.files!.signature() });
  }

  [Symbol.dispose](): void {
    this.held?.[Symbol.dispose]();
  }

  #write(): void {
    this.files!.save(this.state, { writer: this.writer, durable: this.#isPrecious });
  }

  #clearUpAfterKilledRuns(): void {
    const { unfinished, former, edits } = this.state;
    const files = [...former.map((output) => output.path), ...edits.map((edit) => edit.source)];
    const keys = new Set([
      ...unfinished.flatMap(({ folders = [] }) => folders),
      ...files.map((key) => path.posix.dirname(key)),
    ]);
    removeLeftovers(
      Array.from(keys, this.pathOf),
      unfinished.map(({ writer }) => writer!),
    );
    this.#write();
  }
}

function damaged(fileName: string): SluiceError {
  const reason = 'the state is damaged or from a later version, so it is unknown which files are edited already';
  return new SluiceError('TASK', `${reason}; to edit them all, use sluice run --force or delete this file`, {
    fileName,
  });
}
