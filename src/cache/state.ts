import path from 'node:path';
import { isInside } from '../files/paths.js';
import type { Fingerprint } from './fingerprint.js';
import {
  ALL_SOURCES,
  type DependencyList,
  type Edit,
  type Entry,
  type FormerOutput,
  type JournalLine,
  type Snapshot,
} from './format.js';
import { isInShard, type Shard } from './shard.js';

/** What is known of one task's earlier runs. An output that it has written stays known until it is forgotten on purpose. */
export class State {
  task?: string;
  dest?: string;
  inputs: Record<string, Fingerprint> = {};
  /** By id. */
  dependencies: Record<string, DependencyList> = {};
  readonly entries = new Map<string, Entry>();
  former: FormerOutput[] = [];
  edits: Edit[] = [];
  /** Runs that were cut off, and may have left temporary files. */
  unfinished: JournalLine[] = [];
  /** A file that could not be understood. Nothing else was then taken over. */
  damagedFile?: string;
  /** When its newest snapshot was stored; 0 before the first run. */
  time = 0;

  set(entry: Entry): void {
    const earlier = this.entries.get(entry.source);
    if (earlier?.outputs) {
      const kept = new Set(entry.outputs?.map((output) => output.path));
      this.addFormer({ ...earlier, outputs: earlier.outputs.filter((output) => !kept.has(output.path)) });
    }
    this.entries.set(entry.source, entry);
  }

  delete(entry: Entry): void {
    this.addFormer(entry);
    this.entries.delete(entry.source);
  }

  addFormer({ source, outputs = [] }: Pick<Entry, 'source' | 'outputs'>): void {
    for (const output of outputs) this.former.push({ source, ...output, dest: this.dest! });
  }

  /** The outputs of all entries, and the former ones. */
  *outputs(): Generator<FormerOutput> {
    for (const { source, outputs = [] } of this.entries.values())
      for (const output of outputs) yield { source, ...output, dest: this.dest! };
    yield* this.former;
  }

  /** Outputs that lie outside the new folder become former ones. */
  setDest(dest: string | undefined): void {
    if (dest === this.dest) return;
    const isKept = (key: string): boolean => dest !== undefined && isInside(path.resolve(dest), path.resolve(key));
    for (const entry of this.entries.values()) {
      if (entry.outputs?.some((output) => !isKept(output.path))) this.delete(entry);
    }
    this.dest = dest;
  }

  /** Takes in a newer snapshot. Those of different splits overlap. */
  merge({ saved, task, dest, inputs, dependencies, entries, former, edits }: Snapshot): void {
    if (dest !== undefined) this.setDest(dest);
    for (const entry of entries) this.set(entry);
    Object.assign(this, { time: saved, task, inputs });
    Object.assign(this.dependencies, dependencies);
    this.former = union(this.former, former);
    this.edits = union(this.edits, edits);
  }

  replay(journal: JournalLine[]): void {
    this.unfinished.push(...journal.filter(({ writer }) => writer));
    this.former = union(
      this.former,
      journal.flatMap(({ former = [] }) => former),
    );
    this.edits = union(
      this.edits,
      journal.flatMap(({ edits = [] }) => edits),
    );
  }

  keepOnly(shard: Shard): void {
    for (const source of this.entries.keys()) if (!isInShard(source, shard)) this.entries.delete(source);
    this.former = this.former.filter(({ source = ALL_SOURCES }) => isInShard(source, shard));
    this.edits = this.edits.filter(({ source }) => isInShard(source, shard));
  }
}

function union<Item>(some: Item[], more: Item[]): Item[] {
  return some.length === 0
    ? more
    : [...new Map([...some, ...more].map((item) => [JSON.stringify(item), item])).values()];
}
