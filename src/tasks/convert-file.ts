import fs from 'node:fs';
import { convertChunks, pour } from '../convert/converter.js';
import { locate, type SluiceError } from '../convert/error.js';
import { ExistingFile } from '../files/existing-file.js';
import type { Source } from '../files/globs.js';
import { overwritesSource } from '../files/output-folder.js';
import { pump, type ReadWatcher } from '../files/pump.js';
import { type QuickStats, quickStats } from '../files/quick-stats.js';
import { type Delivered, type Delivery, OutputFile, type Place } from './output-file.js';
import { type Hooks, openStages, type Stage } from './open-stages.js';
import { Hasher, markOf, trusted } from './state/marks.js';
import { hashOfUsed, type Uses } from './state/used-files.js';

export interface Job extends Place {
  source: Source;
}

export interface Outcome extends Delivered {
  error?: SluiceError;
  warnings?: SluiceError[];
  /** A search found something. */
  found?: true;
  /** By absolute path. */
  uses?: Uses;
  /** The local images that the page shows. */
  images?: string[];
}

/** One file's way from source to output, the same on every thread. A failure is an outcome like any other. */
export async function convertFile(
  job: Job,
  stages: Stage[],
  delivery: Delivery,
  watcher: ReadWatcher = {},
): Promise<Outcome> {
  const { source, target, isNew } = job;
  const outcome: Outcome = { changed: false };
  let fd: number | undefined;
  let output: OutputFile | undefined;
  try {
    const hooks: Hooks = {
      warn: (warning) => void (outcome.warnings ??= []).push(warning),
      found: () => void (outcome.found = true),
      dependsOn:
        delivery.recipe === undefined ? undefined : (file) => void ((outcome.uses ??= {})[file] ??= hashOfUsed(file)),
      showsImage: delivery.collectsImages ? (file) => void (outcome.images ??= []).push(file) : undefined,
    };
    if (source.fetch) {
      output = new OutputFile(job, delivery, undefined);
      await pour(convertChunks(openStages(source, stages, hooks), await source.fetch(watcher.signal)), output);
      return Object.assign(outcome, output.finish());
    }

    fd = fs.openSync(source.path, 'r');
    const openedAt = Date.now();
    const stats = quickStats(fd)!;
    if (!isNew && !delivery.inPlace && isLinkedTo(job, stats)) throw overwritesSource(source.path, target);
    hooks.size = stats.size;
    const hash = delivery.recipe === undefined || delivery.inPlace ? undefined : new Hasher();
    output = new OutputFile(job, delivery, stats);
    await pump(fd, stats.size, openStages(source, stages, hooks), output, watcher, hash);
    const { changed, preview, read, wrote } = output.finish();
    outcome.changed = changed;
    if (preview) outcome.preview = preview;
    if (wrote) outcome.wrote = wrote;
    outcome.read = hash ? trusted(markOf(hash.digest(), stats), openedAt) : read;
  } catch (error) {
    outcome.error = locate(error, { fileName: source.path }, 'IO');
  } finally {
    output?.[Symbol.dispose]();
    if (fd !== undefined) fs.closeSync(fd);
  }
  return outcome;
}

/** Whether the source is a symlink to its own output, which planning by names cannot see. */
function isLinkedTo({ source, target }: Job, stats: QuickStats): boolean {
  const output = ExistingFile.at(target)?.stats;
  return (
    output?.ino === stats.ino && output.dev === stats.dev && fs.realpathSync(source.path) === fs.realpathSync(target)
  );
}
