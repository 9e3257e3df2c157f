import { configHashOf } from '../cache/config-hash.js';
import { currentFingerprint, hashOf } from '../cache/fingerprint.js';
import { ALL_SOURCES, type Data } from '../cache/format.js';
import { isInShard } from '../cache/shard.js';
import { StateFiles } from '../cache/state-files.js';
import type { State } from '../cache/state.js';
import { TaskCache } from '../cache/task-cache.js';
import { UpToDateIndex } from '../cache/up-to-date-index.js';
import { mapPaths } from '../cache/used-files.js';
import { SluiceError } from '../core/error.js';
import { type Search, withGlobSnapshot } from '../files/glob-snapshot.js';
import type { SourceFile } from '../files/globs.js';
import { Executor } from './execute.js';
import { TaskReport } from './report.js';
import type { Run, Summary } from './run.js';
import { renamed, type Steps } from './steps.js';
import type { Destination, Target, TaskRun } from './targets/target.js';
import type { Result, Unit } from './unit.js';

/** Files and what to do with them: the heart of a task, and of a plugin's command. */
export interface Conversion {
  name: string;
  /** `unreadable` hears of each input or folder that cannot be read, and throws unless the run may go on without it. */
  findSources(unreadable: (error: unknown) => void): SourceFile[];
  /** All but the disk that decides what `findSources` finds, as JSON. With it, a run may do without the search. */
  query?: unknown;
  steps: Steps;
  destination: Destination;
  /** Where earlier runs are remembered: a name on disk, or an object. Without it, every file is converted. */
  state?: string | State;
  inputs?: SourceFile[];
  cacheKey?: unknown;
  /** A command is given any selection of files, and is its own plugin and task. */
  isCommand?: boolean;
  /** Gets what the steps reported about each source, also about one that is skipped. */
  onData?(source: SourceFile, data: Data): void;
}

/** One run of one task. Every file goes this way, whatever its steps and wherever its output goes. */
export async function convert(conversion: Conversion, run: Run): Promise<Summary> {
  const { name, steps, destination, state, isCommand = false } = conversion;
  if (run.shard && steps.streams) throw cannotShard(name, run);
  const report = new TaskReport(name, run, isCommand);
  const rerunBecause = whyAllRerun(conversion, run);
  const files = typeof state === 'string' ? StateFiles.of(state, run.shard) : undefined;

  const index = files && !rerunBecause ? indexOf(conversion, files, run) : undefined;
  const unchanged = run.watch || run.otherTasks?.shareDest ? undefined : index?.check();
  if (unchanged !== undefined) {
    report.count('unchanged', unchanged);
    return report.finish();
  }

  const search = (): Search<SourceFile[]> =>
    withGlobSnapshot(() =>
      conversion.findSources((error) => {
        // Steps that see all files would make a wrong result of some.
        if (!run.keepGoing || steps.streams) throw error;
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
  const task: TaskRun = { run, cache, report, config, isSelection, encoding: steps.described[0]?.encoding };
  using executor = new Executor(steps, task);
  // Workers write files, and start while the run is being planned.
  if (!run.dryRun && (destination.folder ?? destination.editsSources))
    executor.expect(found.length / (run.shard?.count ?? 1) - (rerunBecause ? 0 : cache.state.entries.size));
  const target = destination.open(found, task);
  const loop = new Loop(conversion, task, target, executor, rerunBecause);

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

/** Plan, execute, commit. */
class Loop {
  readonly #keys = new Set<string>();

  constructor(
    private readonly conversion: Conversion,
    private readonly task: TaskRun,
    private readonly target: Target,
    private readonly executor: Executor,
    private readonly rerunBecause: string | undefined,
  ) {}

  async run(): Promise<void> {
    const { target, executor } = this;
    const units = this.#claim();
    if (this.conversion.steps.streams) return this.#runTogether(units);

    for (const part of savedFirst(units, this.task.run)) {
      if (this.task.report.mustStop) return;
      const stale = await this.#plan(part);
      for (const { place } of stale) {
        const pending = target.prepare(place!);
        if (pending) await pending;
      }
      await executor.each(stale, target, (unit, result) => {
        this.#commit(unit.key, unit.source, this.task.config, result);
        this.#count(result);
      });
    }
  }

  async finish(wasInterrupted: boolean): Promise<void> {
    const { cache, report } = this.task;
    if (wasInterrupted) report.abort();
    try {
      await this.target.finish(this.#keys);
    } finally {
      await cache.save({ wasInterrupted });
    }
  }

  /** Every source makes its claim, up to date or not and of any shard, so that no clash goes unseen. */
  #claim(): Unit[] {
    const { steps } = this.conversion;
    const { cache, run, report } = this.task;
    const units: Unit[] = [];
    for (const source of this.target.sources) {
      const key = cache.keyOf(source.path);
      const path = steps.chain && this.target.claim(source.path, renamed(source.relative, steps.chain), source.base);
      this.#keys.add(key);
      if (isInShard(key, run.shard)) units.push({ source, key, place: path ? { path, key, isNew: false } : undefined });
    }
    report.expect(units.length);
    return units;
  }

  /** The units that cannot be skipped. */
  async #plan(units: Unit[]): Promise<Unit[]> {
    const { report, config } = this.task;
    const stale: Unit[] = [];
    for (const unit of units) {
      const reason = this.rerunBecause ?? (await this.target.whyStale(unit, config));
      if (reason === undefined) {
        this.#skip(unit.key, unit.source);
        report.count('unchanged');
      } else {
        report.explain(unit.source.path, reason);
        stale.push(unit);
      }
    }
    return stale;
  }

  /** Another package's plugin may join or split files, so the sources make one unit. */
  async #runTogether(units: Unit[]): Promise<void> {
    const { cache, report, config } = this.task;
    const { folder, editsSources } = this.conversion.destination;
    const list = [cache.keyOf(folder ?? '.'), ...units.map(({ key }) => key)];
    const whole = `${config}.${hashOf(list.join('\0')).slice(0, 8)}`;
    this.#keys.add(ALL_SOURCES);

    let stale = await this.#plan(units);
    if (!editsSources) {
      const reason =
        stale.length > 0 ? '' : (this.rerunBecause ?? (await this.target.whyStale({ key: ALL_SOURCES }, whole)));
      if (reason === undefined) return this.#skip(ALL_SOURCES);
      if (reason) report.explain(folder!, `the task runs whole, as ${reason}`);
      report.count('unchanged', stale.length - units.length);
      stale = units;
    } else if (stale.length === 0) {
      return;
    }

    const { result, read } = await this.executor.together(stale, this.target);
    this.#commit(ALL_SOURCES, undefined, whole, result);
    for (const output of result.outputs) this.#count({ outputs: [output] });
    if (result.error || editsSources) return;
    for (const { key, source } of stale) this.#commit(key, source, config, { outputs: [], read: read.get(key) });
  }

  #skip(key: string, source?: SourceFile): void {
    const { cache, report, run } = this.task;
    const { uses, data } = cache.state.entries.get(key) ?? {};
    if (uses && run.watch) report.uses(mapPaths(uses, cache.pathOf));
    if (data && source) this.conversion.onData?.(source, data);
  }

  #commit(key: string, source: SourceFile | undefined, config: string, result: Result): void {
    const { cache, report } = this.task;
    const { read, data } = result;
    const uses = result.uses && mapPaths(result.uses, cache.keyOf);
    this.target.commit({ source: key, config, base: source && cache.keyOf(source.base), read, uses, data }, result);
    report.add(result);
    if (data && source) this.conversion.onData?.(source, data);
  }

  #count({ outputs, error }: Result): void {
    const { report } = this.task;
    const isIdle = this.target.writer.countsChanges && !outputs.some(({ changed }) => changed);
    if (!error) report.count(isIdle ? 'unchanged' : 'converted');
    report.progress();
  }
}

/** In a watch, someone is waiting for the files just saved, and looking at all the others takes longer than they do. */
function savedFirst(units: Unit[], { watch }: Run): Unit[][] {
  if (!watch) return [units];
  const isSaved = ({ source }: Unit): boolean => watch.changedFiles.has(source.path);
  return [units.filter(isSaved), units.filter((unit) => !isSaved(unit))];
}

function whyAllRerun({ steps, destination, state, cacheKey }: Conversion, run: Run): string | undefined {
  if (state === undefined) return 'no state is kept';
  if (run.force) return 'the run is forced';
  if (steps.isSerializable || cacheKey !== undefined || destination.editsSources) return undefined;
  return "the steps hold a function, a listener or another package's plugin, and there is no cacheKey";
}

function indexOf(conversion: Conversion, files: StateFiles, { shard }: Run): UpToDateIndex | undefined {
  const { steps, query, destination, cacheKey, inputs = [] } = conversion;
  if (query === undefined || steps.streams || !destination.folder || shard) return undefined;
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
  return configHashOf({ steps: steps.described, cacheKey, inputs: hashes, inPlace: destination.editsSources ?? false });
}

function cannotShard(task: string, { shard }: Run): SluiceError {
  const reason = "its steps hold another package's plugin, which may need to see all files";
  return new SluiceError('TASK', `task ${task} cannot run as shard ${shard!.index}/${shard!.count}: ${reason}`);
}
