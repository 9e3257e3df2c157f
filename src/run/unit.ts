import type { Fingerprint } from '../cache/fingerprint.js';
import type { Data } from '../cache/format.js';
import type { Uses } from '../cache/used-files.js';
import type { SluiceError } from '../core/error.js';
import type { SourceFile } from '../files/globs.js';

/** Where one output goes. */
export interface Place {
  /** Absolute. */
  path: string;
  /** The name in the state of the source that it comes from. */
  key: string;
  /** There is no file to compare with. */
  isNew?: boolean;
}

/** One source on its way through the steps that see one file. Plain data, so that it can go to a worker. */
export interface Unit {
  source: SourceFile;
  /** The source's name in the state. */
  key: string;
  /** Known beforehand if all the steps are ours, as each of those gives one output, named by a rule. */
  place?: Place;
}

/** An output that has reached its target. */
export interface Written {
  path: string;
  /** Whether the file changed, or in a dry run would have. */
  changed: boolean;
  /** Only if the run keeps state. */
  wrote?: Fingerprint;
  /** The hash of what an in-place edit replaced. */
  replaced?: string;
  /** The source's name in the state, where the unit has several. */
  source?: string;
}

/** What became of a unit. One that failed may still have outputs. */
export interface Result {
  outputs: Written[];
  /** The source as it was read, if the run keeps state. */
  read?: Fingerprint;
  /** By absolute path. */
  uses?: Uses;
  data?: Data;
  /** Of the files that `each` made, if they can be stored. */
  hash?: string;
  /** They come from an earlier run. */
  isRestored?: boolean;
  /** A step may have dropped files as up to date, so the earlier outputs still stand. */
  isPartial?: boolean;
  error?: SluiceError;
  /** Those of a worker. The main thread reports its own at once. */
  warnings?: SluiceError[];
}
