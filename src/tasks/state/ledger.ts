import fs from 'node:fs';
import path from 'node:path';
import { locate, SluiceError } from '../../core/error.js';
import { forwardSlashes } from '../../core/wording.js';
import { below, isInside } from '../../files/paths.js';
import { removeLeftovers } from '../../files/temporary-files.js';
import type { Run } from '../run.js';
import type { Entry, Planned } from './format.js';
import { appendToJournal } from './journal.js';
import { lock } from './lock.js';
import { TICK_MS, trusted } from './marks.js';
import { isInShard, type Shard } from './shard.js';
import { type KeptState, keyOf, State, Store } from './store.js';
import { hashOfUsed, type Uses } from './used-files.js';

export interface LedgerOptions {
  /** The name under which state is kept on disk, or state that lasts only as long as this object. */
  memory: string | State;
  shard?: Shard;
  inPlace: boolean;
  writer: string;
}

/** Rewriting the state costs more than hashing this many files again next time. */
const REFRESHES_WORTH_SAVING = 200;
const ENTRIES_THAT_TAKE_A_TICK = 1000;

/** A task's state for the length of one run: locked, loaded, kept up to date and saved. */
export class Ledger implements Disposable {
  readonly #cwd = process.cwd();
  #begun = 0;
  readonly #usedHashes = new Map<string, string | null>();
  #unsaved = 0;

  private constructor(
    readonly state: State,
    private readonly options: LedgerOptions,
    /** Missing when nothing is to be stored. */
    private readonly store?: Store,
    private readonly held?: Disposable,
  ) {
    if (options.shard)
      for (const key of state.entries.keys()) if (!isInShard(key, options.shard)) state.entries.delete(key);
    if (state.damagedFile || state.killedWriters.length > 0) this.#unsaved = Infinity;
  }

  static async open(options: LedgerOptions, run: Run, onWait: (tries: number) => void): Promise<Ledger> {
    const { memory, shard, inPlace } = options;
    if (typeof memory !== 'string') return new Ledger(memory, options);
    const store = Store.of(memory, shard);
    let held: Disposable | undefined;
    try {
      if (!run.dryRun) {
        store.create();
        held = await lock(store.folder, store.share, onWait, run.signal);
      }
      const kept = run.observer?.states.get(store.snapshot);
      run.observer?.states.delete(store.snapshot);
      const state = kept && kept.stamps === store.stamps() ? kept.state : store.load();
      if (state.damagedFile && inPlace && !run.force) throw damaged(state.damagedFile);
      const ledger = new Ledger(state, options, held && store, held);
      if (held) ledger.#clearUpAfterKilledRuns();
      return ledger;
    } catch (cause) {
      held?.[Symbol.dispose]();
      const error = locate(cause, {});
      if (error.code !== 'IO' || inPlace) throw error.code === 'IO' ? locate(error, { fileName: store.folder }) : error;
      run.reporter.warning(
        new SluiceError('IO', `${error.reason}; every file is converted`, { fileName: store.folder }),
      );
      return new Ledger(new State(), options);
    }
  }

  /** Where threads announce what they write. */
  get journal(): string | undefined {
    return this.store?.journal;
  }

  get isStored(): boolean {
    return this.store !== undefined;
  }

  keyOf(file: string): string {
    const cwd = this.#cwd;
    return forwardSlashes(
      isInside(cwd, file) && cwd.length > 3 ? file.slice(cwd.length + 1) : path.relative(cwd, file),
    );
  }

  pathOf(key: string): string {
    return below(this.#cwd, key);
  }

  /** Looks at each layout or include once in a run. */
  hashOfUsed(key: string): string | null {
    if (!this.#usedHashes.has(key)) this.#usedHashes.set(key, hashOfUsed(this.pathOf(key)));
    return this.#usedHashes.get(key)!;
  }

  byKey(uses: Uses | undefined): Uses | undefined {
    return uses && Object.fromEntries(Object.entries(uses).map(([file, hash]) => [this.keyOf(file), hash]));
  }

  byPath(uses: Uses = {}): Uses {
    return Object.fromEntries(Object.entries(uses).map(([key, hash]) => [this.pathOf(key), hash]));
  }

  /** Those of some outputs that another task has a source for. Older state may be that of a task which is no more. */
  *takenOver(files: Set<string>): Generator<string> {
    const { memory } = this.options;
    if (typeof memory !== 'string') return;
    for (const neighbour of Store.of(memory).neighbours()) {
      const { time, entries } = neighbour.load();
      if (time < this.state.time) continue;
      for (const { source = '.', output = '.' } of entries.values()) {
        const file = this.pathOf(output);
        if (files.has(file) && fs.existsSync(this.pathOf(source))) yield file;
      }
    }
  }

  /** Says which outputs are about to be written, so that they are known to be ours even if this run is killed. */
  announce(planned: Planned): void {
    if (!this.store) return;
    const { writer, inPlace } = this.options;
    // A journal never stands alone: damage to the state must show as a snapshot that cannot be read.
    if (inPlace && !fs.existsSync(this.store.journal)) this.store.save(this.state, writer, true);
    this.#unsaved = Infinity;
    fs.rmSync(this.store.seal, { force: true });
    this.#begun = Date.now();
    appendToJournal(this.store.journal, { writer, begun: this.#begun, planned });
  }

  record(entry: Entry): void {
    this.state.set(entry);
    this.#unsaved = Infinity;
  }

  /** A file was only touched or copied, and its entry has the new times. */
  refreshed(bytes: number): void {
    this.#unsaved += 1 + bytes / 20_000;
  }

  forget(entry: Entry): void {
    if (this.state.entries.get(keyOf(entry)) === entry) this.state.entries.delete(keyOf(entry));
    this.#unsaved = Infinity;
  }

  /** Only for a run that has recorded all it began. After any other the journal knows more, and stays. */
  async save(): Promise<void> {
    if (this.#unsaved < REFRESHES_WORTH_SAVING) return;
    // Saving a large state outlasts the tick of its newest output, whose times can then be trusted too.
    const end = Date.now() + (this.state.entries.size >= ENTRIES_THAT_TAKE_A_TICK ? TICK_MS + 2 : 0);
    for (const entry of this.state.entries.values()) entry.wrote &&= trusted(entry.wrote, end);
    this.store?.save(this.state, this.options.writer, this.options.inPlace);
    if (Date.now() < end) await new Promise((resolve) => setTimeout(resolve, end - Date.now()));
  }

  /** After `save`: spares the next round of a watch the loading. */
  keepIn(states: Map<string, KeptState>): void {
    const { state, store } = this;
    if (store && !state.damagedFile && state.killedWriters.length === 0)
      states.set(store.snapshot, { state, stamps: store.stamps() });
  }

  /** Keeps the work that an interrupted run has finished. */
  saveCutOff(unfinished: Planned): Promise<void> {
    this.state.setCutOff(unfinished, this.#begun, Date.now());
    return this.save();
  }

  [Symbol.dispose](): void {
    this.held?.[Symbol.dispose]();
  }

  #clearUpAfterKilledRuns(): void {
    const { entries, killedWriters } = this.state;
    if (killedWriters.length === 0) return;
    const files = [...entries.values()].map(({ source, output }) => this.pathOf(output ?? source ?? '.'));
    removeLeftovers(new Set(files.map((file) => path.dirname(file))), killedWriters);
    // The journal's time says when they ended, so this run must not write to the same one.
    this.store!.save(this.state, this.options.writer, this.options.inPlace);
  }
}

function damaged(fileName: string): SluiceError {
  const reason = 'the state is damaged or from a later version, so it is unknown which files are edited already';
  return new SluiceError('TASK', `${reason}; to edit them all, use sluice run --force or delete this file`, {
    fileName,
  });
}
