import fs from 'node:fs';
import path from 'node:path';
import type { Source } from '../files/globs.js';
import { InPlace } from '../files/in-place.js';
import { OutputFolder } from '../files/output-folder.js';
import { below } from '../files/paths.js';
import { removeLeftovers } from '../files/temporary-files.js';
import type { Batch } from './batch.js';
import type { Job, Outcome } from './convert-file.js';
import { removeOrphans } from './orphans.js';
import { shareWork } from './share-work.js';
import { outputName, type OwnSteps } from './stages.js';
import type { Entry, Planned } from './state/format.js';
import { isEvidentlyFresh, whyStale } from './state/freshness.js';
import { isInShard } from './state/shard.js';

/** The route for our own steps, where each source has one output and can be skipped by itself. */
export async function convertEach(batch: Batch, { stages, isDescribable }: OwnSteps): Promise<void> {
  const { dest, delivery, ledger, tally, run } = batch;
  const renamed = (source: Source): string => outputName(source, stages);
  const inPlace = dest === undefined ? new InPlace(batch.sources) : undefined;
  const sources = inPlace?.sources ?? batch.sources;
  const { jobs, outdated } = await plan(batch, sources, renamed);
  if (jobs.length === 0 && outdated.length === 0) return;

  // Every source makes its claim, fresh or not and of any shard, so that no clash goes unseen.
  const outputs = inPlace ?? new OutputFolder(dest!, sources);
  for (const source of sources) outputs.claim(source.path, renamed(source), source.base);
  if (outputs instanceof OutputFolder) {
    await removeOrphans(outdated, outputs, batch);
    for (const job of jobs) job.isNew = outputs.isNew(job.target);
  } else {
    for (const entry of outdated) ledger.forget(entry);
  }

  const unfinished = new Set(jobs);
  function finished(job: Job, outcome: Outcome): void {
    const { key, target } = job;
    unfinished.delete(job);
    const earlier = ledger.state.entries.get(key);
    const output = inPlace ? undefined : ledger.keyOf(target);
    const { read, wrote, found, error } = outcome;
    if (!error) ledger.record({ source: key, output, recipe: batch.recipe, read, wrote, found });
    else if (earlier && !inPlace) ledger.record({ ...earlier, recipe: '' });
    tally.add(target, outcome);
  }

  const planOf = (some: Iterable<Job>): Planned => Array.from(some, ({ key, target }) => [key, ledger.keyOf(target)]);
  ledger.announce(inPlace ? [] : planOf(jobs));
  try {
    await shareWork(
      { jobs, stages, isPortable: isDescribable, delivery, finished, progress: (share) => tally.progress(share) },
      run,
    );
  } catch (error) {
    if (!inPlace) await ledger.saveCutOff(planOf(unfinished));
    throw error;
  } finally {
    if (!run.dryRun)
      removeLeftovers(inPlace?.folders ?? new Set(jobs.map(({ target }) => path.dirname(target))), [delivery.writer]);
  }
}

/** Sorts this shard's sources into those to skip and those to convert, and finds the entries that no longer apply. */
async function plan(
  batch: Batch,
  sources: Source[],
  renamed: (source: Source) => string,
): Promise<{ jobs: Job[]; outdated: Entry[] }> {
  const { dest, shard, recipe, rerunBecause, ledger, tally } = batch;
  const { entries } = ledger.state;
  const jobs: Job[] = [];
  const current: Entry[] = [];
  let count = 0;

  for (const source of sources) {
    const key = ledger.keyOf(source.path);
    if (!isInShard(key, shard)) continue;
    count++;
    const target = dest === undefined ? undefined : below(dest, renamed(source));
    const expected = { recipe, source: source.path, target, output: target && ledger.keyOf(target) };
    const entry = entries.get(key);
    if (entry && entry.output === expected.output) current.push(entry);
    const reason =
      rerunBecause ?? (isEvidentlyFresh(entry, expected) ? undefined : await whyStale(entry, expected, ledger));
    if (reason === undefined) {
      tally.skipped(entry?.found);
    } else {
      tally.explain(source.path, reason);
      jobs.push({ source, key, target: target ?? source.path });
    }
  }
  tally.expect(count);

  if (current.length === entries.size) return { jobs, outdated: [] };
  const kept = new Set(current);
  const inWork = new Set(jobs.map(({ key }) => key));
  // Forgetting an in-place edit of a file that is only left out for now would apply it again later.
  const mayReturn = ({ source }: Entry): boolean =>
    (batch.isSelection || dest === undefined) &&
    source !== undefined &&
    !inWork.has(source) &&
    fs.existsSync(ledger.pathOf(source));
  return { jobs, outdated: [...entries.values()].filter((entry) => !kept.has(entry) && !mayReturn(entry)) };
}
