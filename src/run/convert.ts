import { configHashOf } from '../cache/config-hash.js';
import { currentFingerprint, hashOf } from '../cache/fingerprint.js';
import { readTracker } from '../cache/reads/tracker.js';
import type { ResultCache } from '../cache/results/result-cache.js';
import { cacheSettings } from '../cache/results/settings.js';
import { StateFiles } from '../cache/state-files.js';
import type { State } from '../cache/state.js';
import { TaskCache } from '../cache/task-cache.js';
import { UpToDateIndex } from '../cache/up-to-date-index.js';
import { SluiceError } from '../core/error.js';
import { type Search, withGlobSnapshot } from '../files/glob-snapshot.js';
import type { SourceFile } from '../files/globs.js';
import { Executor } from './execute.js';
import { Loop, type LoopOptions } from './loop.js';
import { TaskReport } from './report.js';
import type { Run, Summary } from './run.js';
import type { TaskRun } from './targets/target.js';

/** Files and what to do with them: the heart of a task, and of a plugin's command. */
export interface Conversion extends Omit<LoopOptions, 'rerunBecause'> {
  name: string;
  /** `unreadable` hears of each input or folder that cannot be read, and throws unless the run may go on without it. */
  findSources(unreadable: (error: unknown) => void): SourceFile[];
  /** All but the disk that decides what `findSources` finds, as JSON. With it, a run may do without the search. */
  query?: unknown;
  /** Where earlier runs are remembered: a name on disk, or an object. Without it, every file is converted. */
  state?: string | State;
  inputs?: SourceFile[];
  cacheKey?: unknown;
  /** A command is given any selection of files, and is its own plugin and task. */
  isCommand?: boolean;
}

/** One run of one task. Every file goes this way, whatever its steps and wherever its output goes. See also `Loop`. */
export async function convert(conversion: Conversion, run: Run): Promise<Summary> {
  const { name, steps, destination, state, isCommand = false } = conversion;
  if (run.shard && steps.all) throw cannotShard(name, run);
  const report = new TaskReport(name, run, isCommand);
  const rerunBecause = whyAllRerun(conversion, run);
  const files = typeof state === 'string' ? StateFiles.of(state, run.shard) : undefined;

  const index = files && !rerunBecause ? indexOf(conversion, files, run) : undefined;
  const unchanged = run.watch || run.otherTasks?.neighbours.length ? undefined : index?.check();
  if (unchanged !== undefined) {
    report.count('unchanged', unchanged);
    return report.finish();
  }

  const search = (): Search<SourceFile[]> =>
    withGlobSnapshot(() =>
      conversion.findSources((error) => {
        // Steps that see all files would make a wrong result of some.
        if (!run.keepGoing || steps.all) throw error;
        report.expect(1);
        report.fail(error);
      }),
    );
  // The search belongs under the lock, but a mistake in the globs must not leave a new state folder behind.
  const firstSearch = files?.exists ? undefined : search();
  using cache = await openCache(conversion, files, run);
  const config = await configOf(conversion, cache);
  const { found, snapshot } = firstSearch && (!files || cache.state.time === 0) ? firstSearch : search();

  const isSelection = isCommand || report.hasFailed;
  const task: TaskRun = { name, run, cache, report, config, isSelection, encoding: steps.described[0]?.encoding };
  if (steps.isTracked && !destination.editsSources) task.results = await openResults(conversion, task);
  // An output that no rule foretells has to be written again when its folder is another.
  if (steps.each && destination.folder) task.config += `.${hashOf(cache.keyOf(destination.folder)).slice(0, 8)}`;
  using executor = new Executor(steps, task);
  // Workers write files, and start while the run is being planned.
  if (steps.chain && !run.dryRun && (destination.folder ?? destination.editsSources))
    executor.expect(found.length / (run.shard?.count ?? 1) - (rerunBecause ? 0 : cache.state.entries.size));
  const target = destination.open(found, task);
  const loop = new Loop({ ...conversion, rerunBecause }, task, target, executor);

  try {
    await loop.run();
  } catch (error) {
    // The first fault is the one to tell, and the journal stays if the state cannot be saved.
    await loop.finish(true).catch(() => {});
    throw error;
  }
  await loop.finish(false);
  steps.end?.();
  const summary = report.finish();
  index?.save(cache, snapshot, found.length);
  return summary;
}

function whyAllRerun({ steps, destination, state, cacheKey }: Conversion, run: Run): string | undefined {
  if (state === undefined) return 'no state is kept';
  if (run.force) return 'the run is forced';
  if (steps.isSerializable || steps.isTracked || cacheKey !== undefined || destination.editsSources) return undefined;
  return "the steps hold a function, a listener or another package's plugin, and there is no cacheKey";
}

function indexOf(conversion: Conversion, files: StateFiles, { shard }: Run): UpToDateIndex | undefined {
  const { steps, query, destination, cacheKey, inputs = [] } = conversion;
  if (query === undefined || !steps.chain || !destination.folder || shard) return undefined;
  const config = configHashOf({ steps: steps.described, cacheKey, inputs: [], inPlace: false });
  const key = [config, process.cwd(), query, destination.folder, inputs.map(({ path }) => path)];
  return new UpToDateIndex(files, hashOf(JSON.stringify(key)));
}

async function openCache(
  { name, state, destination }: Conversion,
  files: StateFiles | undefined,
  run: Run,
): Promise<TaskCache> {
  const { shard, force, signal, reporter } = run;
  if (!files) return new TaskCache(state as State | undefined);
  const cache = await TaskCache.open(files, {
    shard,
    force,
    signal,
    isPrecious: destination.editsSources,
    readOnly: run.dryRun,
    onWait: () => reporter.waiting?.(name),
    warn: (warning) => reporter.warning(warning),
  });
  cache.state.task = name;
  return cache;
}

async function configOf(
  { steps, state, destination, cacheKey, inputs = [] }: Conversion,
  cache: TaskCache,
): Promise<string> {
  if (state === undefined) return '';
  const known = cache.state.inputs;
  const current: typeof known = {};
  for (const { path } of inputs) {
    const key = cache.keyOf(path);
    const now = await currentFingerprint(path, known[key]);
    if (!now) throw new SluiceError('IO', 'this input cannot be read', { fileName: path });
    current[key] = cache.refreshed(known[key], now);
  }
  cache.state.inputs = current;
  const hashes = Object.entries(current).map(([key, [hash]]) => [key, hash]);
  const { described, isTracked, sourcemaps, removeBOM, each, all } = steps;
  const inPlace = destination.editsSources ?? false;
  const options = { isTracked, sourcemaps, removeBOM, hasAll: Boolean(all), writes: Boolean(destination.folder) };
  const hasOptions = !inPlace && Boolean(each ?? (sourcemaps || removeBOM || !destination.folder));
  return configHashOf({
    steps: described,
    options: hasOptions ? options : undefined,
    cacheKey,
    inputs: hashes,
    inPlace,
  });
}

async function openResults({ name, steps, inputs, cacheKey }: Conversion, task: TaskRun): Promise<ResultCache> {
  const { run, cache, report, config } = task;
  const { ResultCache } = await import('../cache/results/result-cache.js');
  return new ResultCache(cache, {
    ...cacheSettings(run),
    task: [name, config],
    tracker: steps.own ? undefined : readTracker(),
    isVouchedFor: Boolean(inputs?.length) || cacheKey !== undefined,
    writer: run.dryRun ? undefined : cache.writer,
    warn: (warning) => report.warn(warning),
  });
}

function cannotShard(task: string, { shard }: Run): SluiceError {
  const reason = "its steps hold another package's plugin, which may need to see all files";
  return new SluiceError('TASK', `task ${task} cannot run as shard ${shard!.index}/${shard!.count}: ${reason}`);
}
