import path from 'node:path';
import { ByteSink } from '../core/byte-sink.js';
import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import { decode } from '../core/text/utf8.js';
import { AtomicFile } from '../files/atomic-file.js';
import { isMissing, statsIfAny } from '../files/paths.js';
import { removeLeftovers } from '../files/temporary-files.js';
import { hashOf, signatureOf } from './fingerprint.js';
import { FORMAT_VERSION, isSnapshot, type Snapshot } from './format.js';
import { readJournal } from './journal.js';
import { migrateSnapshot } from './migrate.js';
import { mayOverlap, type Shard, shareName } from './shard.js';
import { State } from './state.js';

const ROOT = '.sluice';
const ENTRIES_PER_WRITE = 200;

/** One share of one task's state, on disk. */
export class StateFiles {
  readonly journal: string;
  readonly snapshot: string;
  readonly index: string;

  static of(task: string, shard?: Shard): StateFiles {
    return new StateFiles(path.resolve(ROOT, folderName(task)), shareName(shard));
  }

  /** The whole state of each task that has run in the working folder. */
  static all(): StateFiles[] {
    const folders = namesIn(ROOT).map((name) => new StateFiles(path.resolve(ROOT, name), 'all'));
    return folders.filter((files) => files.#overlapping().length > 0);
  }

  private constructor(
    readonly folder: string,
    readonly share: string,
  ) {
    this.journal = path.join(folder, `${share}.journal`);
    this.snapshot = path.join(folder, `${share}.json`);
    this.index = path.join(folder, 'all.index');
  }

  get exists(): boolean {
    return fs.existsSync(this.folder);
  }

  create(): void {
    fs.mkdirSync(this.folder, { recursive: true });
    const ignore = path.join(this.folder, '../.gitignore');
    if (!statsIfAny(ignore)?.size) fs.writeFileSync(ignore, '*\n');
  }

  /** Also reads what runs with another split have stored, oldest first, since they had some of the same files. */
  load(): State {
    const state = new State();
    const files = this.#overlapping();
    const snapshots: Snapshot[] = [];
    let file: string | undefined;
    try {
      for (file of files.filter((name) => name.endsWith('.json'))) snapshots.push(readSnapshot(file));
      for (const snapshot of snapshots.sort((one, other) => one.saved - other.saved)) state.merge(snapshot);
      for (file of files.filter((name) => name.endsWith('.journal'))) state.replay(readJournal(file));
    } catch {
      return Object.assign(new State(), { damagedFile: file });
    }
    return state;
  }

  /** Changes whenever `load` would read something else. */
  signature(): string {
    return JSON.stringify(this.#overlapping().map((file) => [file, signatureOf(fs.statSync(file))]));
  }

  /** Replaces the snapshot, which makes the journal needless. */
  save(state: State, options: { writer: string; durable: boolean }): void {
    {
      using file = new AtomicFile(this.snapshot, { ...options, isNew: true });
      state.time = Date.now();
      writeSnapshot(state, file);
      file.close();
      file.commit();
    }
    const absorbed = this.share === 'all' ? this.#overlapping() : [this.journal, state.damagedFile];
    for (const file of absorbed) if (file && file !== this.snapshot) fs.rmSync(file, { force: true });
    removeLeftovers([this.folder]);
  }

  #overlapping(): string[] {
    return namesIn(this.folder)
      .filter((name) => /^(all|\d+-of-\d+)\.(json|journal)$/.test(name) && mayOverlap(this.share, name.split('.')[0]))
      .map((name) => path.join(this.folder, name));
  }
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    if (isMissing(error)) return [];
    throw locate(error, { fileName: folder });
  }
}

function readSnapshot(file: string): Snapshot {
  const value: unknown = JSON.parse(decode(fs.readFileSync(file)));
  return isSnapshot(value) ? value : migrateSnapshot(value);
}

/** In pieces, since finding the memory for it all would take longer than the writing. */
function writeSnapshot(state: State, file: AtomicFile): void {
  const { time, task, dest, inputs, dependencies, entries, former, edits } = state;
  const json = new ByteSink();
  const all = [...entries.values()];
  const head: Snapshot = {
    version: FORMAT_VERSION,
    saved: time,
    task,
    dest,
    inputs,
    dependencies,
    former,
    edits,
    entries: [],
  };
  json.text(JSON.stringify(head).slice(0, -']}'.length));
  for (let start = 0; start < all.length; start += ENTRIES_PER_WRITE) {
    if (start > 0) json.text(',');
    json.text(JSON.stringify(all.slice(start, start + ENTRIES_PER_WRITE)).slice(1, -1));
    file.write(json.take());
  }
  json.text(']}');
  file.write(json.take());
}

/** Safe on every file system, also one that ignores case, and different for each name. */
function folderName(task: string): string {
  if (/^[a-z][a-z\d-]{0,40}$/.test(task) && !/^(con|prn|aux|nul|com\d|lpt\d)$/.test(task)) return task;
  return `${task.replace(/[^\w-]+/g, '-').slice(0, 40)}_${Buffer.from(hashOf(task), 'base64url').toString('hex', 0, 6)}`;
}
