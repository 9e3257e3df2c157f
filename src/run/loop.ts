import { hashOf } from '../cache/fingerprint.js';
import { ALL_SOURCES, type Data } from '../cache/format.js';
import { isInShard } from '../cache/shard.js';
import { mapPaths } from '../cache/used-files.js';
import type { SourceFile } from '../files/globs.js';
import type { Executor } from './execute.js';
import type { Run } from './run.js';
import { renamed, type Steps } from './steps.js';
import type { Destination, Target, TaskRun } from './targets/target.js';
import type { Result, Unit } from './unit.js';

export interface LoopOptions {
  steps: Steps;
  destination: Destination;
  /** Why no unit may be skipped. */
  rerunBecause?: string;
  /** Gets what the steps reported about each source, or about all together, also if that is skipped. */
  onData?(data: Data, source?: SourceFile): void;
  /** Hears of each source whose output has changed, or would in a dry run. */
  onChange?(source: SourceFile, data?: Data): void;
}

/** Plan, execute, commit: first for each source by itself, then for the steps that see all files. */
export class Loop {
  readonly #keys = new Set<string>();

  constructor(
    private readonly options: LoopOptions,
    private readonly task: TaskRun,
    private readonly target: Target,
    private readonly executor: Executor,
  ) {}

  async run(): Promise<void> {
    const { steps, destination } = this.options;
    const units = this.#claim();
    if (steps.all) this.#keys.add(ALL_SOURCES);
    if (steps.all && (!steps.each || destination.editsSources)) return this.#runOnSources(units);

    for (const part of savedFirst(units, this.task.run)) {
      if (this.task.report.mustStop) return;
      const stale = await this.#plan(part);
      for (const { place } of stale) {
        const pending = place && this.target.prepare(place);
        if (pending) await pending;
      }
      await this.executor.each(stale, this.target, (unit, result) => {
        this.#commit(unit.key, unit.source, this.task.config, result);
        this.#count(result);
      });
    }
    if (steps.all && !this.task.report.hasFailed) await this.#runOnResults(units);
  }

  async finish(wasInterrupted: boolean): Promise<void> {
    const { cache, report, results } = this.task;
    if (wasInterrupted) report.abort();
    try {
      results?.close();
      if (results) report.dependsOn(() => results.dependencies.paths());
      await this.target.finish(this.#keys);
    } finally {
      await cache.save({ wasInterrupted });
    }
  }

  /** Every source whose output is known makes its claim, up to date or not and of any shard, so that no clash goes unseen. */
  #claim(): Unit[] {
    const { steps } = this.options;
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
      const reason = await this.#whyStale(unit, config);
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

  #whyStale(unit: Pick<Unit, 'key'> & Partial<Unit>, config: string): string | Promise<string | undefined> {
    const { cache, results } = this.task;
    const entry = results && cache.state.entries.get(unit.key);
    const ofDependencies = entry?.config === config ? results!.whyStale(entry) : undefined;
    return this.options.rerunBecause ?? ofDependencies ?? this.target.whyStale(unit, config);
  }

  /** Another package's plugin may join or split files, so one stale source makes all of them stale. */
  async #runOnSources(units: Unit[]): Promise<void> {
    const { report, config } = this.task;
    const { editsSources } = this.options.destination;
    const whole = this.#configOfAll(units.map(({ key }) => key));
    const stale = await this.#plan(units);
    if (stale.length === 0 && (editsSources || (await this.#skipsAll(whole, 'the task runs whole')))) return;

    // In place, no file may be joined or split, and none may be edited twice.
    const taken = editsSources ? stale : units;
    report.count('unchanged', stale.length - taken.length);
    const { result, read } = await this.executor.together(taken, this.target);
    this.#commit(ALL_SOURCES, undefined, whole, result);
    for (const output of result.outputs) this.#count({ outputs: [output] });
    if (result.error || editsSources) return;
    for (const { key, source } of taken) this.#commit(key, source, config, { outputs: [], read: read.get(key) });
  }

  /** The sources are counted already, so the outputs count only if nothing else shows that there was work. */
  async #runOnResults(units: Unit[]): Promise<void> {
    const { cache, report, run } = this.task;
    const whole = this.#configOfAll(units.flatMap(({ key }) => [key, cache.state.entries.get(key)!.result!]));
    if (await this.#skipsAll(whole, 'the steps run')) return;
    const { result } = await this.executor.together(units, this.target);
    this.#commit(ALL_SOURCES, undefined, whole, result);
    if (run.dryRun || !report.hasConverted)
      report.count('converted', result.outputs.filter(({ changed }) => changed).length);
  }

  #configOfAll(parts: string[]): string {
    const { cache, config } = this.task;
    const list = [cache.keyOf(this.options.destination.folder ?? '.'), ...parts];
    return `${config}.${hashOf(list.join('\0')).slice(0, 8)}`;
  }

  async #skipsAll(config: string, otherwise: string): Promise<boolean> {
    const reason = await this.#whyStale({ key: ALL_SOURCES }, config);
    if (reason === undefined) this.#skip(ALL_SOURCES);
    else this.task.report.explain(this.options.destination.folder ?? '.', `${otherwise}, as ${reason}`);
    return reason === undefined;
  }

  #skip(key: string, source?: SourceFile): void {
    const { cache, report, results, run } = this.task;
    const entry = cache.state.entries.get(key);
    if (!entry) return;
    results?.skipped(entry);
    if (entry.uses && run.watch) report.uses(mapPaths(entry.uses, cache.pathOf));
    if (entry.data) this.options.onData?.(entry.data, source);
  }

  #commit(key: string, source: SourceFile | undefined, config: string, result: Result): void {
    const { cache, report, results } = this.task;
    const { read, data, error } = result;
    const uses = result.uses && mapPaths(result.uses, cache.keyOf);
    // A result that has no hash counts as new.
    const hash = source && this.options.steps.each && this.options.steps.all && (result.hash ?? cache.writer);
    this.target.commit(
      { source: key, config, base: source && cache.keyOf(source.base), read, uses, data, result: hash },
      result,
    );
    if (!error) results?.committed(key);
    report.add(result);
    if (data) this.options.onData?.(data, source);
    if (source && result.outputs.some(({ changed }) => changed)) this.options.onChange?.(source, data);
  }

  #count({ outputs, error, isRestored }: Result): void {
    const { report, run } = this.task;
    const isIdle = (run.dryRun || this.options.destination.editsSources) && !outputs.some(({ changed }) => changed);
    if (!error) report.count(isIdle ? 'unchanged' : isRestored && !run.dryRun ? 'restored' : 'converted');
    report.progress();
  }
}

/** In a watch, someone is waiting for the files just saved, and looking at all the others takes longer than they do. */
function savedFirst(units: Unit[], { watch }: Run): Unit[][] {
  if (!watch) return [units];
  const isSaved = ({ source }: Unit): boolean => watch.changedFiles.has(source.path);
  return [units.filter(isSaved), units.filter((unit) => !isSaved(unit))];
}
