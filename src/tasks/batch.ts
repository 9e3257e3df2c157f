import type { SourceFile as Source } from '../files/globs.js';
import { OutputFolder } from '../files/output-folder.js';
import type { Delivery } from './output-file.js';
import type { Run } from './run.js';
import type { Ledger } from './state/ledger.js';
import type { Shard } from './state/shard.js';
import type { Tally } from './tally.js';

/** One run of one task over its files: what both routes work from. */
export interface Batch {
  /** The task's. */
  name: string;
  /** All of them, also those of other shards. */
  sources: Source[];
  /** Absolute. Without it the sources are edited in place. */
  dest?: string;
  shard?: Shard;
  recipe: string;
  /** Why no file may be skipped, if none may. */
  rerunBecause?: string;
  /** The sources may be only some of those that the state knows, so the others are no orphans while they exist. */
  isSelection: boolean;
  delivery: Delivery;
  ledger: Ledger;
  tally: Tally;
  run: Run;
}

/** The run's other tasks then see its claims, as it sees theirs. */
export function outputFolderOf({ name, sources, run }: Batch, dest: string): OutputFolder {
  const folder = new OutputFolder(dest, sources, run.outputFolders);
  run.outputFolders?.set(name, folder);
  return folder;
}
