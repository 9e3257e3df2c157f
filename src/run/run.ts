import type { WatchedRead } from '../cache/dependencies.js';
import type { CacheFlags } from '../cache/results/settings.js';
import type { Shard } from '../cache/shard.js';
import type { Uses } from '../cache/used-files.js';
import { printWarning, type SluiceError } from '../core/error.js';
import type { OutputFolder } from '../files/output-folder.js';
import type { FileChange } from '../files/patch.js';

/** How one top-level call or one command wants its files converted. */
export interface Run extends CacheFlags {
  /** How many threads convert at once. Default: one per core. */
  jobs?: number;
  /** Go on with the other files and tasks after a failure. */
  keepGoing?: boolean;
  /** Write nothing, and report what would change. */
  dryRun?: boolean;
  /** Convert every file, whatever the state says. */
  force?: boolean;
  shard?: Shard;
  signal?: AbortSignal;
  reporter: Reporter;
  watch?: WatchHooks;
  otherTasks?: OtherTasks;
}

/** What a task has to know of the others in its process. */
export interface OtherTasks {
  /** The names of those that write to this task's folder, or to one inside or around it. */
  neighbours: string[];
  /** The names of those that will run after this one. */
  later(): string[];
  /** The names of those that this one needs. */
  needed(): string[];
  /** Lets them see this task's claims, and this task theirs. */
  share(folder: OutputFolder): void;
}

export interface WatchHooks {
  /** The files that were seen to change, or that other tasks wrote, for this round. Only a hint of what to do first. */
  readonly changedFiles: ReadonlySet<string>;
  /** Other files that the task's outputs were made with, by absolute path. */
  uses(task: string, files: Uses): void;
  /** All that a task with `each` has found to depend on, in place of what it found before. */
  dependsOn(task: string, reads: WatchedRead[]): void;
  /** Another task has given up an output that this one has a source for, so this one has to write it again. */
  leftTo(task: string, file: string): void;
  /** Without a hash, the file was removed. */
  wrote(task: string, file: string, hash?: string): void;
}

export interface Summary {
  converted: number;
  restored: number;
  unchanged: number;
  removed: number;
  failed: number;
  milliseconds: number;
}

/** Hears what happens, as data. The words are the command's business. */
export interface Reporter {
  warning(warning: SluiceError): void;
  /** A failure that does not stop the run. The run still fails in the end. */
  failure?(error: SluiceError): void;
  /** Why a file is converted or removed. */
  explain?(task: string, file: string, reason: string): void;
  /** Another run of the task is in the way. */
  waiting?(task: string): void;
  /** All is done until the next change. */
  watching?(): void;
  /** In a dry run: a file that would be written or removed. */
  wouldChange?(change: FileChange): void;
  /** In a dry run: a task whose effects cannot be foreseen was left out. */
  leftOut?(task: string, reason: string): void;
  /** `done` counts files, and parts of the one in hand. */
  progress?(task: string, done: number, total: number): void;
  finished?(task: string, summary: Summary): void;
  /** A task that is a function has succeeded. */
  ran?(task: string, milliseconds: number): void;
}

/** For tasks that gulp or a program calls. */
export const plainRun = (): Run => ({ reporter: { warning: printWarning } });
