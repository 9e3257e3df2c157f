import type fs from 'node:fs';
import type { Sink } from '../convert/converter.js';
import { AtomicFile } from '../files/atomic-file.js';
import { realPath } from '../files/paths.js';
import { Preview } from '../files/preview.js';

/** How a task's outputs are written. Plain data, so that it can go to a worker. */
export interface Delivery {
  writer: string;
  inPlace: boolean;
  dryRun: boolean;
  /** For showing text in a dry run. */
  encoding?: string;
}

export interface Delivered {
  /** Whether the bytes on disk changed, or in a dry run would have. */
  changed: boolean;
  /** Of the output, unless this was a dry run. */
  stats?: fs.Stats;
  /** In a dry run: the change, for a person to read. */
  preview?: string;
}

export interface OutputFile extends Sink, Disposable {
  finish(beforeRename?: () => void): Delivered;
}

/** Where every route ends: a file that is replaced atomically, or in a dry run a stand-in that only compares. */
export function openOutput(target: string, delivery: Delivery, mode?: number, isNew?: boolean): OutputFile {
  const { writer, inPlace, dryRun, encoding } = delivery;
  const file = inPlace ? realPath(target) : target;
  return dryRun ? new Preview(file, encoding) : new AtomicFile(file, { writer, mode, inPlace, isNew });
}
