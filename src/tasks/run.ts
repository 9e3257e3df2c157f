import { printWarning, type SluiceError } from '../core/error.js';
import type { OutputFolder } from '../files/output-folder.js';
import type { Mark } from './state/marks.js';
import type { Shard } from './state/shard.js';
import type { KeptState } from './state/store.js';
import type { Uses } from './state/used-files.js';
import type { GulpTask } from './task-node.js';

/** How one top-level call or one command wants its tasks run. */
export interface Run {
  /** How many threads convert at once. Default: one per core. */
  jobs?: number;
  /** Go on with the other files and tasks after a failure. */
  keepGoing?: boolean;
  /** Write nothing, and report what would change. */
  dryRun?: boolean;
  /** Convert every file, whatever the state says. */
  force?: boolean;
  /** Leave out the tasks' needs. */
  only?: boolean;
  /** For the tasks that were named. Their needs run whole. */
  shard?: Shard;
  signal?: AbortSignal;
  observer?: Observer;
  /** By task, so that no two tasks give different sources one output. */
  outputFolders?: Map<string, OutputFolder>;
  reporter: Reporter;
  /** The command owns its process, and tunes it: before a worker starts, and again before it works, as its start undoes a part. */
  tuneForWorkers?(): void;
}

export interface Summary {
  converted: number;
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
  /** A search found something. */
  found?(): void;
  /** In a dry run: a diff, or a line about a file that has none. */
  wouldChange?(description: string): void;
  /** In a dry run: a task whose effects cannot be foreseen was left out. */
  leftOut?(task: string): void;
  /** `done` counts files, and parts of the one in hand. */
  progress?(task: string, done: number, total: number): void;
  finished?(task: string, summary: Summary): void;
}

/** What a watch has to know about a run. */
export interface Observer {
  /** Called before the task looks at any file, and again for each other task that needs it. */
  starting(task: GulpTask, dependent?: GulpTask): void;
  /** The task is going to run, after its needs. */
  outdated(task: GulpTask): void;
  /** Its needs are done, and its own work begins when this resolves. */
  working(task: GulpTask): Promise<void>;
  succeeded(task: GulpTask): void;
  /** The files that were seen to change, or that other tasks wrote, for this round. Only a hint of what to do first. */
  readonly changedFiles: ReadonlySet<string>;
  /** Each task's state as the last round left it, by the path of its snapshot. */
  readonly states: Map<string, KeptState>;
  /** Other files that the task's outputs were made with, by absolute path. */
  uses(task: string, files: Uses): void;
  /** Without a mark, the file was removed. */
  wrote(task: string, file: string, mark?: Mark): void;
}

/** For tasks that gulp or a program calls. */
export const plainRun = (): Run => ({ reporter: { warning: printWarning } });
