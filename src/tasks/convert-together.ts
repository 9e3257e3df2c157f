import type Vinyl from 'vinyl';
import { stepOf } from '../core/plugin.js';
import { contentsOf } from '../core/vinyl-file.js';
import { DEPENDS_ON } from '../core/vinyl-stream.js';
import { forwardSlashes } from '../core/wording.js';
import type { SourceFile as Source } from '../files/globs.js';
import { InPlace } from '../files/in-place.js';
import type { OutputFolder } from '../files/output-folder.js';
import { removeLeftovers } from '../files/temporary-files.js';
import { type Batch, outputFolderOf } from './batch.js';
import { OutputFile } from './output-file.js';
import { removeOrphans } from './orphans.js';
import type { Entry } from './state/format.js';
import { whyStale } from './state/freshness.js';
import { noteWriting } from './state/journal.js';
import { currentMark, hashOf } from './state/marks.js';
import { keyOf } from './state/store.js';
import { hashOfUsed, type Uses } from './state/used-files.js';
import { type StepStream, throughVinyl } from './through-vinyl.js';

/** The route for other packages' plugins. They may join or split files, so they see all of the sources or none. */
export async function convertTogether(batch: Batch, streams: StepStream[]): Promise<void> {
  const { dest, sources, tally } = batch;
  tally.expect(sources.length);
  await (dest === undefined ? editInPlace(batch, streams) : writeToFolder(batch, streams, dest));
}

async function writeToFolder(batch: Batch, streams: StepStream[], dest: string): Promise<void> {
  const { sources, ledger, tally, run } = batch;
  const layout = [ledger.keyOf(dest), ...sources.flatMap(({ path, relative }) => [ledger.keyOf(path), relative])];
  const recipe = `${batch.recipe}.${hashOf(layout.join('\0')).slice(0, 8)}`;
  const earlier = [...ledger.state.entries.values()];
  const reason = batch.rerunBecause ?? (await whyAnyStale(earlier, recipe, batch));
  if (reason === undefined) {
    for (const { uses } of earlier) tally.uses(ledger.byPath(uses));
    return tally.skipped(sources.length);
  }
  for (const { path } of sources) tally.explain(path, reason);

  // Marked before they are read, so that a change in between shows next time.
  const entries: Entry[] = [];
  for (const { path } of batch.rerunBecause && !run.force ? [] : sources) {
    const source = ledger.keyOf(path);
    entries.push({ source, recipe, read: await currentMark(path, ledger.state.entries.get(source)?.read) });
  }
  const uses: Uses = {};
  const dependsOn = (file: string): void => tally.uses({ [file]: (uses[file] ??= hashOfUsed(file)) });
  for (const stream of streams.filter(stepOf)) stream.on(DEPENDS_ON, dependsOn);
  const outputs = outputFolderOf(batch, dest);
  await eachOutput(batch, streams, outputs, async (file, target) => {
    const output = ledger.keyOf(target);
    ledger.announce([[null, output]]);
    entries.push({ output, recipe, wrote: (await write(file, target, batch)).wrote });
  });
  if (entries[0] && Object.keys(uses).length > 0) entries[0].uses = ledger.byKey(uses);
  const renewed = new Set(entries.map(keyOf));
  await removeOrphans(
    earlier.filter((entry) => !renewed.has(keyOf(entry)) || (entry.source && entry.output)),
    outputs,
    batch,
  );
  for (const entry of entries) ledger.record(entry);
}

async function whyAnyStale(entries: Entry[], recipe: string, { ledger, sources }: Batch): Promise<string | undefined> {
  for (const entry of entries) {
    const [source, target] = [entry.source, entry.output].map((key) => key && ledger.pathOf(key));
    const reason = await whyStale(entry, { recipe, source, target, output: entry.output }, ledger);
    if (reason) return `the task runs whole, and for ${entry.source ?? entry.output} ${reason}`;
  }
  const isKnown = entries.length > 0 && entries.filter(({ source }) => source).length === sources.length;
  return isKnown ? undefined : 'the task runs whole, and has no earlier result';
}

/** In place, no file may be joined or split. So the plugins do not get those that hold the result of this very edit. */
async function editInPlace(batch: Batch, streams: StepStream[]): Promise<void> {
  const { recipe, ledger, tally } = batch;
  const stale: Source[] = [];
  for (const source of new InPlace(batch.sources).sources) {
    const { path } = source;
    const entry = ledger.state.entries.get(ledger.keyOf(path));
    const reason = batch.rerunBecause ?? (await whyStale(entry, { recipe, source: path }, ledger));
    if (reason === undefined) {
      tally.skipped();
    } else {
      tally.explain(path, reason);
      stale.push(source);
    }
  }
  if (stale.length === 0) return;
  ledger.announce([]);
  await eachOutput({ ...batch, sources: stale }, streams, new InPlace(stale), async (file, target) => {
    ledger.record({ source: ledger.keyOf(target), recipe, read: (await write(file, target, batch)).read });
  });
}

async function eachOutput(
  { sources, delivery, run }: Batch,
  streams: StepStream[],
  outputs: OutputFolder | InPlace,
  handle: (file: Vinyl, target: string) => Promise<void>,
): Promise<void> {
  try {
    for await (const file of throughVinyl(sources, streams, run.signal)) {
      if (!file.isNull()) await handle(file, outputs.claim(file.history[0], forwardSlashes(file.relative), file.base));
    }
  } finally {
    if (!run.dryRun) removeLeftovers(outputs.folders, [delivery.writer]);
  }
}

async function write(
  file: Vinyl,
  target: string,
  { delivery, ledger, tally }: Batch,
): Promise<ReturnType<OutputFile['finish']>> {
  using output = new OutputFile({ target, key: ledger.keyOf(target) }, delivery, file.stat ?? undefined);
  for await (const chunk of contentsOf(file)) output.write(chunk);
  noteWriting(delivery.journal);
  const delivered = output.finish();
  tally.add(target, delivered);
  return delivered;
}
