import path from 'node:path';
import { InPlace } from '../files/in-place.js';
import type { OutputFolder } from '../files/output-folder.js';
import { removeLeftovers } from '../files/temporary-files.js';
import { type Batch, outputFolderOf } from './batch.js';
import type { Job, Outcome } from './convert-file.js';
import { Crew } from './crew.js';
import { removeOrphans } from './orphans.js';
import { outdatedEntries, plan, takeAhead } from './plan.js';
import { type OwnSteps, renamed } from './stages.js';
import type { Planned } from './state/format.js';

/** The route for our own steps, where each source has one output and can be skipped by itself. */
export async function convertEach(batch: Batch, steps: OwnSteps): Promise<void> {
  const { dest, shard, rerunBecause, delivery, ledger, run } = batch;
  using crew = new Crew(steps, delivery, run);
  // A download cannot be handed to another thread.
  if (batch.sources.some(({ fetch }) => fetch)) crew.workAlone();
  crew.expect(batch.sources.length / (shard?.count ?? 1) - (rerunBecause ? 0 : ledger.state.entries.size));

  const outputs = dest === undefined ? new InPlace(batch.sources) : outputFolderOf(batch, dest);
  const sources = [...(outputs instanceof InPlace ? outputs.sources : batch.sources)];
  // Every source makes its claim, fresh or not and of any shard, so that no clash goes unseen.
  const targets = sources.map(({ path, relative, base }) => outputs.claim(path, renamed(relative, steps), base));

  // In a watch, someone is waiting for the files just saved, and looking at all the others takes longer than they do.
  const ahead = run.observer && (await plan(batch, ...takeAhead(batch, run.observer.changedFiles, sources, targets)));
  if (ahead?.jobs.length) await carryOut(ahead.jobs, crew, outputs, batch);

  const { jobs, current } = await plan(batch, sources, targets);
  const outdated = outdatedEntries(batch, current.concat(ahead?.current ?? []));
  if (jobs.length === 0 && outdated.length === 0) return;

  if (outputs instanceof InPlace) {
    for (const entry of outdated) ledger.forget(entry);
  } else {
    await removeOrphans(outdated, outputs, batch);
    for (const job of jobs) job.isNew = outputs.isNew(job.target);
  }
  await carryOut(jobs, crew, outputs, batch);
}

/** Announces the jobs, has them converted, records each outcome, and clears up however that ends. */
async function carryOut(jobs: Job[], crew: Crew, outputs: InPlace | OutputFolder, batch: Batch): Promise<void> {
  const { dest, delivery, ledger, tally, run } = batch;
  const finishedJobs: Job[] = [];
  function finished(job: Job, outcome: Outcome): void {
    const { key: source, output, target } = job;
    const { read, wrote, found, error } = outcome;
    finishedJobs.push(job);
    if (error) {
      const earlier = ledger.state.entries.get(source);
      if (earlier && output) ledger.record({ ...earlier, recipe: '' });
    } else {
      const uses = outcome.uses && ledger.byKey(outcome.uses);
      const images = outcome.images?.map((image) => ledger.keyOf(image));
      ledger.record({ source, output, recipe: batch.recipe, read, wrote, found, uses, images });
    }
    tally.add(target, outcome);
  }

  ledger.announce(dest === undefined ? [] : plannedFor(jobs));
  let toSweep = jobs;
  try {
    await crew.convert(jobs, { finished, progress: (share) => tally.progress(share) });
    // Only a folder that was there before can hold what another run has left.
    toSweep = jobs.filter(({ isNew }) => !isNew);
  } catch (error) {
    const done = new Set(finishedJobs);
    if (dest !== undefined) await ledger.saveCutOff(plannedFor(jobs.filter((job) => !done.has(job))));
    throw error;
  } finally {
    const folders = dest === undefined ? outputs.folders : new Set(toSweep.map(({ target }) => path.dirname(target)));
    if (!run.dryRun) removeLeftovers(folders, [delivery.writer]);
  }
}

const plannedFor = (jobs: Job[]): Planned => jobs.map(({ key, output }) => [key, output!]);
