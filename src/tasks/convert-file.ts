import fs from 'node:fs';
import { locate, type SluiceError } from '../convert/error.js';
import type { Source } from '../files/globs.js';
import { overwritesSource } from '../files/output-folder.js';
import { deliver, type Delivered, type Delivery } from './deliver.js';
import { type ReadHooks, readThrough, type Stage } from './read-through.js';

export interface Job {
  source: Source;
  target: string;
}

export interface Outcome extends Delivered {
  error?: SluiceError;
  warnings?: SluiceError[];
  /** A search found something. */
  found?: boolean;
}

type Watcher = Pick<ReadHooks, 'signal' | 'progress'>;

/** One file's way from source to output, the same on every thread. A failure is an outcome like any other. */
export async function convertFile(
  job: Job,
  stages: Stage[],
  delivery: Delivery,
  watcher: Watcher = {},
): Promise<Outcome> {
  const outcome: Outcome = { changed: false };
  const hooks = {
    ...watcher,
    warn: (warning: SluiceError) => void (outcome.warnings ??= []).push(warning),
    found: () => void (outcome.found = true),
  };
  try {
    const delivered = await readThrough(job.source, stages, hooks, (chunks, stats) => {
      if (!delivery.inPlace && isLinkedTo(job, stats)) throw overwritesSource(job.source.path, job.target);
      return deliver(job.target, chunks, stats.mode, delivery);
    });
    return Object.assign(outcome, delivered);
  } catch (error) {
    return Object.assign(outcome, { error: locate(error, { fileName: job.source.path }) });
  }
}

/** Whether the source is a symlink to its own output, which planning by names cannot see. */
function isLinkedTo({ source, target }: Job, stats: fs.Stats): boolean {
  if (!fs.existsSync(target)) return false;
  const output = fs.lstatSync(target);
  return (
    output.ino === stats.ino && output.dev === stats.dev && fs.realpathSync(source.path) === fs.realpathSync(target)
  );
}
