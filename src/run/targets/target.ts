import type { Entry } from '../../cache/format.js';
import type { ResultCache } from '../../cache/results/result-cache.js';
import type { TaskCache } from '../../cache/task-cache.js';
import type { ChunkWriter } from '../../core/converter.js';
import type { Stats } from '../../core/fs.js';
import type { SourceFile } from '../../files/globs.js';
import type { TaskReport } from '../report.js';
import type { Run } from '../run.js';
import type { Place, Result, Unit, Written } from '../unit.js';

/** One run of one task: what its plan, its threads and its target all work from. */
export interface TaskRun {
  name: string;
  run: Run;
  cache: TaskCache;
  /** Only with `each`. */
  results?: ResultCache;
  report: TaskReport;
  /** The hash of all that a result depends on beside its source. Empty if no state is kept. */
  config: string;
  /** The sources may be only some of those that the state knows, so the others still count while they exist. */
  isSelection: boolean;
  /** The encoding that the steps were told the sources have. */
  encoding?: string;
}

/** Where a task's outputs go, as far as that is known before the sources are. */
export interface Destination {
  /** The output folder, absolute. */
  folder?: string;
  /** Converting a file a second time would do harm. */
  editsSources?: boolean;
  open(sources: SourceFile[], task: TaskRun): Target;
}

/** Owns the rules for writing and removing. It lives on the main thread. */
export interface Target {
  /** Those that it takes, of the sources that were found. */
  readonly sources: SourceFile[];
  readonly writer: Writer;
  /** What outputs' paths are relative to, if they go to a folder. */
  readonly folder?: string;
  /** The path of the output that a source becomes. Throws if writing there would do harm. */
  claim(source: string, relative: string, base: string): string;
  /** Why a unit has to be converted, or `undefined` if its entry still holds. */
  whyStale(unit: Pick<Unit, 'key'> & Partial<Unit>, config: string): Promise<string | undefined>;
  /** Makes room for an output that is about to be written. */
  prepare(place: Place): Promise<void> | void;
  /** Remembers a result. `entry` has all that does not depend on the target. */
  commit(entry: Entry, result: Result): void;
  /** Clears up, and deals with what earlier runs made of sources that are not among `keys`. */
  finish(keys: ReadonlySet<string>): Promise<void> | void;
}

/** The source of an output, as it was when it was read. */
export interface Origin {
  path: string;
  stats?: Stats;
  /** Asked once the source has been read, and only if the run keeps state. */
  hash(): string | undefined;
  /** All of it, if it is small. Valid until the output is closed. */
  bytes?: Buffer;
  /** What a step has set in place of the source's. */
  mode?: number;
  /** Its bytes come slowly, so its output must not wait. */
  isLive?: boolean;
}

/** The part of a target that works on the thread where a file is converted. */
export interface Writer {
  /** What a worker needs to make the same writer. Without it, all files stay on the main thread. */
  readonly options?: WriteOptions;
  /** All outputs go to one stream, in order. */
  readonly isStream?: boolean;
  /** Nothing is kept of the outputs. */
  readonly discards?: boolean;
  /** `allocate` gives memory that lasts until the output is committed. */
  open(place: Place, origin: Origin, allocate?: (size: number) => Buffer): PendingOutput;
  /** Called with outputs that are closed, before any of them is committed. */
  announce?(outputs: PendingOutput[]): void;
}

/** Until it is committed, disposing of it leaves the old file as it was. */
export interface PendingOutput extends ChunkWriter, Disposable {
  /** How many bytes it has been given. */
  readonly size: number;
  /** A promise says that the disk is being waited for. Until it settles, the output must be left alone. */
  close(): Promise<void> | void;
  commit(): Written;
}

export interface WriteOptions {
  writer: string;
  cwd: string;
  /** The output folder's name in the state. Without it, files are edited in place. */
  dest?: string;
  /** Empty if no state is kept, for which nothing need be hashed. */
  config: string;
  journal?: string;
}
