import fs from 'node:fs';
import { locate, type SluiceError } from '../convert/error.js';
import { ExistingFile } from '../files/existing-file.js';
import type { Source } from '../files/globs.js';
import { overwritesSource } from '../files/output-folder.js';
import { pump, type ReadWatcher } from '../files/pump.js';
import { type Delivery, openOutput, type OutputFile } from './open-output.js';
import { openStages, type Stage } from './open-stages.js';

export interface Job {
  source: Source;
  target: string;
  /** There was no file at `target` when the run began. */
  isNew?: boolean;
}

export interface Outcome {
  /** Whether the bytes on disk changed, or in a dry run would have. */
  changed: boolean;
  preview?: string;
  error?: SluiceError;
  warnings?: SluiceError[];
  /** A search found something. */
  found?: boolean;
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
    fd = fs.openSync(source.path, 'r');
    const stats = fs.fstatSync(fd);
    if (!isNew && !delivery.inPlace && isLinkedTo(job, stats)) throw overwritesSource(source.path, target);
    const converter = openStages(source, stages, {
      warn: (warning) => void (outcome.warnings ??= []).push(warning),
      found: () => void (outcome.found = true),
    });
    output = openOutput(target, delivery, stats.mode, isNew);
    await pump(fd, stats.size, converter, output, watcher);
    const { changed, preview } = output.finish();
    outcome.changed = changed;
    if (preview) outcome.preview = preview;
  } catch (error) {
    outcome.error = locate(error, { fileName: source.path }, 'IO');
  } finally {
    output?.[Symbol.dispose]();
    if (fd !== undefined) fs.closeSync(fd);
  }
  return outcome;
}

/** Whether the source is a symlink to its own output, which planning by names cannot see. */
function isLinkedTo({ source, target }: Job, stats: fs.Stats): boolean {
  const output = ExistingFile.at(target)?.stats;
  return (
    output?.ino === stats.ino && output.dev === stats.dev && fs.realpathSync(source.path) === fs.realpathSync(target)
  );
}
