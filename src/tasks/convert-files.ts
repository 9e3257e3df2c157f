import { locate, SluiceError } from '../core/error.js';
import { relativeTo, type SourceFile as Source } from '../files/globs.js';
import { type Search, surveying } from '../files/survey.js';
import { newWriterId } from '../files/writers.js';
import type { Batch } from './batch.js';
import { convertEach } from './convert-each.js';
import type { Run } from './run.js';
import { sealFor, setSeal } from './shortcut.js';
import { encodingOf, type Steps } from './stages.js';
import { Ledger } from './state/ledger.js';
import { currentMark } from './state/marks.js';
import { recipeOf } from './state/recipe.js';
import type { Shard } from './state/shard.js';
import { State, Store } from './state/store.js';
import { Tally } from './tally.js';

/** Files and what to do with them: the heart of a task, and of a command that writes files. */
export interface Conversion extends Pick<Batch, 'dest' | 'shard'> {
  name: string;
  findSources(): Source[];
  /** All but the disk that decides what `findSources` finds, as JSON. With it, a run may do without the search. */
  query?: unknown;
  steps: Steps;
  /** Where earlier runs are remembered: a name on disk, or an object. Without it, every file is converted. */
  memory?: string | State;
  inputs?: Source[];
  cacheKey?: unknown;
  isSelection?: boolean;
  /** Gets the local images that the pages show, also those of pages that were skipped. */
  withImages?(images: Source[]): Promise<void>;
}

const TRIES_BEFORE_TELLING = 10;

/**
 * One run of one task: take the state, find the sources, convert those that need it, and store what was done.
 *
 * With our own steps, a source gets its output's path and is compared with the state in `convertEach`. The `Crew` hands
 * it to a thread, where `convertGroup` takes it through a `FileInWork` into an `OutputFile`. Its `Outcome` comes back
 * to the `Ledger`, which remembers it, and to the `Tally`, which reports it.
 */
export async function convertFiles(conversion: Conversion, run: Run): Promise<void> {
  const { name, steps, dest, shard, memory, cacheKey, isSelection = false } = conversion;
  if (shard && steps.streams) throw cannotShard(name, shard);
  const inPlace = dest === undefined;
  const tally = new Tally(name, run, inPlace);
  const rerunBecause = whyAllRerun(conversion, run);

  const seal = rerunBecause ? undefined : sealFor(conversion);
  const sealed = run.observer ? undefined : seal?.check();
  if (sealed !== undefined) {
    tally.skipped(sealed);
    return tally.finish();
  }

  const search = (): Search<Source[]> => surveying(() => conversion.findSources());
  // The search belongs under the lock, but a mistake in the globs must not leave a new state folder behind.
  const firstSearch = typeof memory === 'string' && !Store.of(memory).exists ? search() : undefined;

  const writer = newWriterId();
  using ledger = await Ledger.open({ memory: memory ?? new State(), shard, inPlace, writer }, run, (tries) => {
    if (tries === TRIES_BEFORE_TELLING) run.reporter.waiting?.(name);
  });
  const inputs = await markInputs(conversion.inputs ?? [], ledger);
  const recipe = memory === undefined ? '' : recipeOf({ steps: steps.described, cacheKey, inputs, inPlace });
  const delivery = {
    writer,
    inPlace,
    dryRun: run.dryRun ?? false,
    encoding: encodingOf(steps),
    recipe: memory === undefined ? undefined : recipe,
    journal: ledger.journal,
    collectsImages: conversion.withImages !== undefined,
  };

  const hasAnotherRun = ledger.state.time > 0;
  const { found: sources, survey } = firstSearch && !hasAnotherRun ? firstSearch : search();
  if (inPlace) refuseEditedInputs(conversion, sources);

  const batch = { name, sources, dest, shard, recipe, rerunBecause, isSelection, delivery, ledger, tally, run };
  if (steps.streams) await (await import('./convert-together.js')).convertTogether(batch, steps.streams);
  else await convertEach(batch, steps);
  await ledger.save();
  if (run.observer) ledger.keepIn(run.observer.states);
  tally.finish();
  if (seal) setSeal(seal, survey, sources.length, ledger, writer);
  await conversion.withImages?.(imagesOf(sources, ledger));
}

function imagesOf(sources: Source[], ledger: Ledger): Source[] {
  return sources.flatMap(({ path, base, fetch }) => {
    const keys = (fetch ? undefined : ledger.state.entries.get(ledger.keyOf(path))?.images) ?? [];
    return relativeTo(
      base,
      keys.map((key) => ({ path: ledger.pathOf(key), base, relative: '' })),
    );
  });
}

function whyAllRerun({ steps, dest, memory, cacheKey }: Conversion, run: Run): string | undefined {
  if (memory === undefined) return 'no state is kept';
  if (run.force) return 'the run is forced';
  // An in-place edit is never applied twice, whatever its steps.
  if (steps.isSerializable || cacheKey !== undefined || dest === undefined) return undefined;
  return "the steps hold a function, a listener or another package's plugin, and there is no cacheKey";
}

/** The name and hash of each input. */
async function markInputs(inputs: Source[], ledger: Ledger): Promise<string[][]> {
  const known = ledger.state.inputs;
  const marks: typeof known = {};
  for (const { path } of inputs) {
    const key = ledger.keyOf(path);
    const mark = await currentMark(path, known[key]);
    if (!mark) throw locate(new SluiceError('IO', 'this input cannot be read'), { fileName: path });
    if (mark !== known[key]) ledger.refreshed(mark[1] ?? 0);
    marks[key] = mark;
  }
  ledger.state.inputs = marks;
  return Object.entries(marks).map(([key, [hash]]) => [key, hash]);
}

/** Each edit of an input would be a reason to edit every file again. */
function refuseEditedInputs({ name, inputs = [] }: Conversion, sources: Source[]): void {
  const paths = new Set(inputs.map(({ path }) => path));
  const both = sources.find(({ path }) => paths.has(path));
  if (!both) return;
  const reason = `task ${name} cannot edit one of its own inputs in place; leave it out of src or of inputs with a ! glob`;
  throw new SluiceError('TASK', reason, { fileName: both.path });
}

function cannotShard(task: string, { index, count }: Shard): SluiceError {
  const reason = "its steps hold another package's plugin, which may need to see all files";
  return new SluiceError('TASK', `task ${task} cannot run as shard ${index}/${count}: ${reason}`);
}
