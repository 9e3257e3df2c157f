import { printWarning, type SluiceError } from '../convert/error.js';

/** How one top-level call or one command wants its tasks run. */
export interface Run {
  /** How many threads convert at once. Default: one per core. */
  jobs?: number;
  /** Go on with the other files and tasks after a failure. */
  keepGoing?: boolean;
  /** Write nothing, and report what would change. */
  dryRun?: boolean;
  signal?: AbortSignal;
  reporter: Reporter;
  /** The command owns its process, and tunes it when it is about to start workers. */
  beforeLargeBatch?(): void;
}

export interface Summary {
  converted: number;
  unchanged: number;
  failed: number;
  milliseconds: number;
}

/** Hears what happens, as data. The words are the command's business. */
export interface Reporter {
  warning(warning: SluiceError): void;
  /** A failure that does not stop the run. The run still fails in the end. */
  failure?(error: SluiceError): void;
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

/** For tasks that gulp or a program calls. */
export const plainRun = (): Run => ({ reporter: { warning: printWarning } });
