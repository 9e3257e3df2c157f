import fs from 'node:fs';
import path from 'node:path';
import type { Source } from '../files/globs.js';
import { InPlace } from '../files/in-place.js';
import { OutputFolder } from '../files/output-folder.js';
import { below } from '../files/paths.js';
import { removeLeftovers } from '../files/temporary-files.js';
import type { Batch } from './batch.js';
import type { Job, Outcome } from './convert-file.js';
import { Crew } from './crew.js';
import { removeOrphans } from './orphans.js';
import { type OwnSteps, renamed } from './stages.js';
import type { Entry, Planned } from './state/format.js';
import { isEvidentlyFresh, whyStale, whyUnknown } from './state/freshness.js';
import { isInShard } from './state/shard.js';

/** The route for our own steps, where each source has one output and can be skipped by itself. */
export async function convertEach(batch: Batch, steps: OwnSteps): Promise<void> {
  const { sources, rerunBecause, shard, delivery, ledger, run } = batch;
  const crew = new Crew(steps, delivery, run);
  try {
    crew.expect(sources.length / (shard?.count ?? 1) - (rerunBecause ? 0 : ledger.state.entries.size));
    await convertStale(batch, steps, crew);
  } finally {
    void crew.dismiss();
  }
}

async function convertStale(batch: Batch, steps: OwnSteps, crew: Crew): Promise<void> {
  const { dest, delivery, ledger, tally, run } = batch;
  const inPlace = dest === undefined ? new InPlace(batch.sources) : undefined;
  const sources = inPlace?.sources ?? batch.sources;
  const targets = dest === undefined ? undefined : sources.map(({ relative }) => below(dest, renamed(relative, steps)));
  const { jobs, outdated } = await plan(batch, sources, targets);
  if (jobs.length === 0 && outdated.length === 0) return;

  if (inPlace) {
    for (const { path, relative, base } of sources) inPlace.claim(path, renamed(relative, steps), base);
    for (const entry of outdated) ledger.forget(entry);
  } else {
    // Every source makes its claim, fresh or not and of any shard, so that no clash goes unseen.
    const outputs = new OutputFolder(dest!, sources);
    sources.forEach((source, index) => outputs.claimPath(source.path, targets![index]));
    await removeOrphans(outdated, outputs, batch);
    for (const job of jobs) job.isNew = outputs.isNew(job.target);
  }

  const unfinished = new Set(jobs);
  function finished(job: Job, outcome: Outcome): void {
    const { key, target } = job;
    unfinished.delete(job);
    const earlier = ledger.state.entries.get(key);
    const output = inPlace ? undefined : ledger.keyOf(target);
    const { read, wrote, found, error } = outcome;
    const [uses, images] = [ledger.byKey(outcome.uses), outcome.images?.map((image) => ledger.keyOf(image))];
    if (!error) ledger.record({ source: key, output, recipe: batch.recipe, read, wrote, found, uses, images });
    else if (earlier && !inPlace) ledger.record({ ...earlier, recipe: '' });
    tally.add(target, outcome);
  }

  const planOf = (some: Iterable<Job>): Planned => Array.from(some, ({ key, target }) => [key, ledger.keyOf(target)]);
  ledger.announce(inPlace ? [] : planOf(jobs));
  let toSweep = jobs;
  try {
    await crew.convert(jobs, { finished, progress: (share) => tally.progress(share) });
    // Only a folder that was there before can hold what another run has left.
    toSweep = jobs.filter(({ isNew }) => !isNew);
  } catch (error) {
    if (!inPlace) await ledger.saveCutOff(planOf(unfinished));
    throw error;
  } finally {
    const folders = inPlace?.folders ?? new Set(toSweep.map(({ target }) => path.dirname(target)));
    if (!run.dryRun) removeLeftovers(folders, [delivery.writer]);
  }
}

/** Sorts this shard's sources into those to skip and those to convert, and finds the entries that no longer apply. */
async function plan(batch: Batch, sources: Source[], targets?: string[]): Promise<{ jobs: Job[]; outdated: Entry[] }> {
  const { dest, shard, recipe, rerunBecause, ledger, tally, run } = batch;
  const { entries } = ledger.state;
  const jobs: Job[] = [];
  const current: Entry[] = [];
  let count = 0;

  for (let index = 0; index < sources.length; index++) {
    const source = sources[index];
    const key = ledger.keyOf(source.path);
    if (!isInShard(key, shard)) continue;
    count++;
    const target = targets?.[index];
    const expected = { recipe, source: source.path, target, output: target && ledger.keyOf(target) };
    const entry = entries.get(key);
    if (entry && entry.output === expected.output) current.push(entry);
    let reason = rerunBecause ?? (entry ? undefined : whyUnknown(ledger));
    if (reason === undefined && !isEvidentlyFresh(entry, expected)) reason = await whyStale(entry, expected, ledger);
    if (reason === undefined) {
      tally.skipped(1, entry?.found);
      if (run.observer && entry?.uses) tally.uses(ledger.byPath(entry.uses));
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
  const mayReturn = ({ source, recipe: made, read }: Entry): boolean => {
    if (!(batch.isSelection || dest === undefined) || source === undefined || inWork.has(source)) return false;
    const wasFetched = made !== '' && !read;
    return wasFetched || fs.existsSync(ledger.pathOf(source));
  };
  return { jobs, outdated: [...entries.values()].filter((entry) => !kept.has(entry) && !mayReturn(entry)) };
}
