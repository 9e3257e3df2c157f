import fs from 'node:fs';
import path from 'node:path';
import { ByteSink } from '../../core/byte-sink.js';
import { locate } from '../../core/error.js';
import { AtomicFile } from '../../files/atomic-file.js';
import { isMissing } from '../../files/paths.js';
import { removeLeftovers } from '../../files/temporary-files.js';
import { decode } from '../../core/text/utf8.js';
import { type Entry, FORMAT_VERSION, isSnapshot, type Planned } from './format.js';
import { readJournal } from './journal.js';
import { hashOf, type Mark } from './marks.js';
import { mayOverlap, type Shard, shareName } from './shard.js';
import { stampOf, statsIfAny } from './stamps.js';

/** What is known of one task's earlier runs. */
export class State {
  /** By `keyOf`. */
  entries = new Map<string, Entry>();
  inputs: Record<string, Mark> = {};
  /** Runs that were killed, and may have left temporary files. */
  killedWriters: string[] = [];
  /** A file that could not be understood. Nothing else was then taken over. */
  damagedFile?: string;
  /** When the newest part of it was stored. */
  time = 0;

  set(entry: Entry): void {
    this.entries.set(keyOf(entry), entry);
  }

  /** Outputs that a run may or may not have written before it was stopped. */
  setCutOff(planned: Planned, begun: number, ended: number): void {
    for (const [source, output] of planned) {
      const paths = { source: source ?? undefined, output };
      this.set({ ...paths, recipe: '', wrote: this.entries.get(keyOf(paths))?.wrote, begun, ended });
    }
  }
}

/** State in memory, which stands for that on disk while its files have the same `stamps`. */
export interface KeptState {
  state: State;
  stamps: string;
}

export const keyOf = ({ source, output }: Pick<Entry, 'source' | 'output'>): string => source ?? `\0${output}`;

/** One share of one task's state, on disk. */
export class Store {
  readonly journal: string;
  readonly snapshot: string;
  readonly seal: string;

  static of(task: string, shard?: Shard): Store {
    return new Store(path.resolve('.sluice', folderName(task)), shareName(shard));
  }

  private constructor(
    readonly folder: string,
    readonly share: string,
  ) {
    this.journal = path.join(this.folder, `${share}.journal`);
    this.snapshot = path.join(this.folder, `${share}.json`);
    this.seal = path.join(this.folder, 'all.seal');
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
    const layers: Layer[] = [];
    for (const file of this.#overlappingFiles()) {
      try {
        layers.push(file.endsWith('.json') ? snapshotLayer(file) : journalLayer(file));
      } catch {
        return Object.assign(new State(), { damagedFile: file });
      }
    }
    const state = new State();
    for (const layer of layers.sort((one, other) => one.time - other.time)) layer.applyTo(state);
    state.time = layers.at(-1)?.time ?? 0;
    return state;
  }

  /** Changes whenever `load` would read something else. */
  stamps(): string {
    return JSON.stringify(this.#overlappingFiles().map((file) => [file, stampOf(fs.statSync(file))]));
  }

  /** The stores of the working folder's other tasks. */
  neighbours(): Store[] {
    const root = path.dirname(this.folder);
    const folders = fs.readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return folders
      .map(({ name }) => new Store(path.join(root, name), 'all'))
      .filter(({ folder }) => folder !== this.folder);
  }

  /** Replaces the snapshot, which makes the journal needless. `isPrecious` says that its loss would do harm. */
  save(state: State, writer: string, isPrecious: boolean): void {
    {
      using file = new AtomicFile(this.snapshot, { writer, isNew: true, durable: isPrecious });
      state.time = Date.now();
      writeSnapshot(state, file);
      file.close();
      file.commit();
    }
    const absorbed = this.share === 'all' ? this.#overlappingFiles() : [this.journal, state.damagedFile];
    for (const file of absorbed) if (file && file !== this.snapshot) fs.rmSync(file, { force: true });
    removeLeftovers([this.folder]);
  }

  #overlappingFiles(): string[] {
    let names: string[];
    try {
      names = fs.readdirSync(this.folder);
    } catch (error) {
      if (isMissing(error)) return [];
      throw locate(error, { fileName: this.folder });
    }
    return names
      .filter((name) => /^[\w-]+\.(json|journal)$/.test(name) && mayOverlap(this.share, name.split('.')[0]))
      .map((name) => path.join(this.folder, name));
  }
}

const ENTRIES_PER_WRITE = 200;

/** In pieces, since finding the memory for it all would take longer than the writing. */
function writeSnapshot({ time, inputs, entries }: State, file: AtomicFile): void {
  const json = new ByteSink();
  const all = [...entries.values()];
  json.text(`{"version":${FORMAT_VERSION},"saved":${time},"inputs":${JSON.stringify(inputs)},"entries":[`);
  for (let start = 0; start < all.length; start += ENTRIES_PER_WRITE) {
    if (start > 0) json.text(',');
    json.text(JSON.stringify(all.slice(start, start + ENTRIES_PER_WRITE)).slice(1, -1));
    file.write(json.take());
  }
  json.text(']}');
  file.write(json.take());
}

/** One file's part of the state. */
interface Layer {
  time: number;
  applyTo(state: State): void;
}

function snapshotLayer(file: string): Layer {
  const snapshot: unknown = JSON.parse(decode(fs.readFileSync(file)));
  if (!isSnapshot(snapshot)) throw new TypeError('not a snapshot of this version');
  return {
    time: snapshot.saved,
    applyTo(state) {
      state.inputs = snapshot.inputs;
      for (const entry of snapshot.entries) state.set(entry);
    },
  };
}

function journalLayer(file: string): Layer {
  const { lines, ended } = readJournal(file);
  return {
    // Its snapshot may be from the same millisecond.
    time: (lines.findLast((line) => 'begun' in line)?.begun ?? 0) + 0.5,
    applyTo(state) {
      for (const line of lines) {
        if ('edited' in line) {
          state.set(line.edited);
        } else {
          state.killedWriters.push(line.writer);
          state.setCutOff(line.planned, line.begun, ended);
        }
      }
    },
  };
}

/** Safe on every file system, also one that ignores case, and different for each name. */
function folderName(task: string): string {
  if (/^[a-z][a-z\d-]{0,40}$/.test(task) && !/^(con|prn|aux|nul|com\d|lpt\d)$/.test(task)) return task;
  return `${task.replace(/[^\w-]+/g, '-').slice(0, 40)}_${Buffer.from(hashOf(task), 'base64url').toString('hex', 0, 6)}`;
}
