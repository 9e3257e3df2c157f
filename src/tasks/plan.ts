import fs from 'node:fs';
import type { SourceFile as Source } from '../files/globs.js';
import { isMissing } from '../files/paths.js';
import type { Batch } from './batch.js';
import type { Job } from './convert-file.js';
import type { Entry } from './state/format.js';
import { isEvidentlyFresh, whyStale, whyUnknown } from './state/freshness.js';
import { isInShard } from './state/shard.js';
import { keyOf } from './state/store.js';

export interface Plan {
  /** The sources of this shard that cannot be skipped. */
  jobs: Job[];
  /** The sources whose entries name the output that they have now. */
  current: string[];
}

/** Compares the sources, and their outputs at `targets`, with the state. */
export async function plan(batch: Batch, sources: Source[], targets: string[]): Promise<Plan> {
  const { dest, shard, recipe, rerunBecause, ledger, tally, run } = batch;
  const jobs: Job[] = [];
  const current: string[] = [];
  let count = 0;

  for (let index = 0; index < sources.length; index++) {
    const source = sources[index];
    const key = ledger.keyOf(source.path);
    if (!isInShard(key, shard)) continue;
    count++;
    const target = targets[index];
    const output = dest === undefined ? undefined : ledger.keyOf(target);
    const entry = ledger.state.entries.get(key);
    if (entry && entry.output === output) current.push(key);

    let reason = rerunBecause ?? (entry ? undefined : whyUnknown(ledger));
    if (reason === undefined) {
      const expected = { recipe, source: source.path, target: output && target, output };
      if (!isEvidentlyFresh(entry, expected)) reason = await whyStale(entry, expected, ledger);
    }
    if (reason === undefined) {
      tally.skipped(1, entry!.found);
      if (run.observer && entry!.uses) tally.uses(ledger.byPath(entry!.uses));
    } else {
      tally.explain(source.path, reason);
      jobs.push({ source, key, target, output, isNew: false });
    }
  }
  tally.expect(count);
  return { jobs, current };
}

/** Takes the `files` that can go ahead of the rest out of both lists. Their outputs are known, so no orphan is in the way. */
export function takeAhead(
  { dest, ledger }: Batch,
  files: ReadonlySet<string>,
  sources: Source[],
  targets: string[],
): [Source[], string[]] {
  const ahead: [Source[], string[]] = [[], []];
  let left = 0;
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index];
    const target = targets[index];
    const entry = files.has(source.path) && ledger.state.entries.get(ledger.keyOf(source.path));
    if (entry && entry.output === (dest && ledger.keyOf(target))) {
      ahead[0].push(source);
      ahead[1].push(target);
    } else {
      sources[left] = source;
      targets[left++] = target;
    }
  }
  sources.length = targets.length = left;
  return ahead;
}

/** The entries that no longer stand for anything. */
export function outdatedEntries({ ledger, isSelection, dest, run }: Batch, current: string[]): Entry[] {
  const { entries } = ledger.state;
  // A file that was edited in place may come back, as with another branch, and must not be edited again.
  if (current.length === entries.size || (dest === undefined && !run.force)) return [];
  const kept = new Set(current);
  const isOnlyLeftOut = ({ source, recipe, read }: Entry): boolean => {
    if (!(isSelection || dest === undefined) || source === undefined) return false;
    const wasFetched = recipe !== '' && !read;
    return wasFetched || !isGone(ledger.pathOf(source));
  };
  return [...entries.values()].filter((entry) => !kept.has(keyOf(entry)) && !isOnlyLeftOut(entry));
}

/** A file in a folder that cannot be read may well be there. */
function isGone(file: string): boolean {
  try {
    fs.statSync(file);
    return false;
  } catch (error) {
    return isMissing(error);
  }
}
