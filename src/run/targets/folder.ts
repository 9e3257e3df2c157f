import path from 'node:path';
import { currentFingerprint } from '../../cache/fingerprint.js';
import { ALL_SOURCES, type Entry, type FormerOutput, type OutputRecord } from '../../cache/format.js';
import { Ownership } from '../../cache/ownership.js';
import { StateFiles } from '../../cache/state-files.js';
import { SluiceError } from '../../core/error.js';
import type { SourceFile } from '../../files/globs.js';
import { OutputFolder } from '../../files/output-folder.js';
import { isGone, isInside, statsIfAny } from '../../files/paths.js';
import { copyPermissions } from '../../files/permissions.js';
import { removeLeftovers } from '../../files/temporary-files.js';
import { whySourceIsStale } from './stale-source.js';
import type { Place, Result, Unit } from '../unit.js';
import { diffWriter } from './diff.js';
import { fileWriter, refuseLinkToOutput } from './file-writer.js';
import { clearWay, removeOutputs } from './orphans.js';
import type { Destination, Origin, Target, TaskRun, Writer } from './target.js';

/** `root` holds all outputs. It lies above `folder` if source maps go to a folder beside that. */
export const toFolder = (folder: string, root = folder): Destination => ({
  folder,
  open: (sources, task) => new FolderTarget(root, path.relative(root, folder), sources, task),
});

/** Writes outputs to a folder, and removes those that it wrote earlier and that no source gives any more. */
class FolderTarget implements Target {
  readonly writer: Writer;
  readonly folder: string;
  readonly #folder: OutputFolder;
  readonly #ownership: Ownership;
  readonly #hadState: boolean;
  /** The units whose entries are right, as of this run. */
  readonly #settled = new Set<string>();
  /** Files at outputs' paths that no task wrote. */
  readonly #foreign = new Set<string>();
  /** Only a folder that was there before can hold what another run has left. */
  readonly #toSweep = new Set<string>();
  readonly #examinedFolders = new Set<string>();
  #isAnnounced = false;

  constructor(
    dest: string,
    private readonly subfolder: string,
    readonly sources: SourceFile[],
    private readonly task: TaskRun,
  ) {
    const { run, cache, config, encoding } = task;
    this.folder = path.join(dest, subfolder);
    this.#folder = new OutputFolder(dest, sources);
    run.otherTasks?.share(this.#folder);
    this.#hadState = cache.state.time > 0 || cache.state.entries.size > 0;
    cache.state.setDest(cache.keyOf(dest));
    this.#ownership = new Ownership(cache);
    this.writer = run.dryRun
      ? diffWriter(run.reporter, { encoding, resolve: withMode })
      : fileWriter({ writer: cache.writer, cwd: cache.cwd, dest: cache.state.dest, config, journal: cache.journal });
  }

  claim(source: string, relative: string): string {
    return this.#folder.claim(source, this.subfolder ? path.join(this.subfolder, relative) : relative);
  }

  async whyStale(unit: Partial<Unit> & Pick<Unit, 'key'>, config: string): Promise<string | undefined> {
    const { cache } = this.task;
    const { key, source, place } = unit;
    const entry = cache.state.entries.get(key);
    const reason = await whySourceIsStale(source, entry, config, cache);
    if (reason) return reason;
    const { outputs = [] } = entry!;
    if (place && (outputs.length !== 1 || outputs[0].path !== cache.keyOf(place.path)))
      return 'its output has another path';
    for (const output of outputs) {
      const change = await this.#whyOutputIsStale(output);
      if (change) return change;
    }
    if (!place) {
      for (const { path: file, source: from = key } of outputs)
        this.#folder.claim(cache.pathOf(from), path.relative(this.#folder.path, cache.pathOf(file)));
    }
    this.#settled.add(key);
    return undefined;
  }

  prepare(place: Place): Promise<void> | void {
    if (!this.#isAnnounced) this.task.cache.announce(this.#folder.folders);
    this.#isAnnounced = true;
    place.isNew = this.#folder.isNew(place.path);
    if (!place.isNew) this.#toSweep.add(path.dirname(place.path));
    if (this.#hadState || this.task.cache.state.former.length > 0) return this.#examine(place.path);
  }

  commit(entry: Entry, { outputs, error, isPartial }: Result): void {
    const { cache, report } = this.task;
    const { state } = cache;
    const earlier = state.entries.get(entry.source);
    entry.outputs = [];
    for (const { path: file, changed, wrote, source } of outputs) {
      if (changed && this.#foreign.delete(file) && this.writer.options)
        report.warn(new SluiceError('IO', 'replaced a file that this task did not write', { fileName: file }));
      if (wrote) entry.outputs.push({ path: cache.keyOf(file), wrote, source });
    }
    cache.changed();
    if (error) {
      state.addFormer(entry);
      if (earlier) earlier.config = '';
      return;
    }
    if (isPartial) {
      const sources = new Set([ALL_SOURCES, ...this.sources.map((source) => cache.keyOf(source.path))]);
      const stands = ({ path: file, source = ALL_SOURCES }: OutputRecord): boolean =>
        sources.has(source) && this.#folder.isSpare(cache.pathOf(file));
      const former = state.former.filter(({ source }) => entry.source === ALL_SOURCES || source === entry.source);
      entry.outputs.push(...[...(earlier?.outputs ?? []), ...former].filter(stands));
      entry.config = '';
    }
    state.set(entry);
    this.#settled.add(entry.source);
  }

  async finish(keys: ReadonlySet<string>): Promise<void> {
    const { cache, report, isSelection } = this.task;
    const { state } = cache;
    const isClean = !report.hasFailed;
    if (this.writer.options && this.#isAnnounced)
      removeLeftovers(isClean ? this.#toSweep : this.#folder.folders, [cache.writer]);
    if (report.mustStop) return;

    const hasLeft = (source: string): boolean => !keys.has(source) && (!isSelection || isGone(cache.pathOf(source)));
    for (const entry of state.entries.values()) {
      const wasFetched = entry.config !== '' && !entry.read && entry.source !== ALL_SOURCES;
      if (!hasLeft(entry.source) || wasFetched) continue;
      state.delete(entry);
      cache.changed();
    }
    if (state.former.length === 0) return;

    const current = new Set(
      [...this.#settled].flatMap((key) => state.entries.get(key)?.outputs?.map(({ path }) => path) ?? []),
    );
    const isOrphan = ({ path: key, source = ALL_SOURCES }: FormerOutput): boolean =>
      isInside(this.#folder.path, cache.pathOf(key)) &&
      // A command may be given one source from several bases, so it removes an output only when the source is gone.
      (source === ALL_SOURCES ? isClean : hasLeft(source) || (!isSelection && this.#settled.has(source)));
    const former = state.former.filter((output) => !current.has(output.path));
    await removeOutputs(former.filter(isOrphan), this.#folder, this.#ownership, this.task);
    const kept = former.filter((output) => !isOrphan(output));
    if (kept.length < state.former.length) cache.changed();
    state.former = kept;
  }

  async #whyOutputIsStale(output: OutputRecord): Promise<string | undefined> {
    const { cache, run } = this.task;
    const now = await currentFingerprint(cache.pathOf(output.path), output.wrote);
    if (!now) return 'its output is missing';
    if (now[0] === output.wrote[0] && now[1] === output.wrote[1]) {
      output.wrote = cache.refreshed(output.wrote, now);
      return undefined;
    }
    // A real run writes the file again for the later task to replace, which in the end changes nothing.
    const later = run.dryRun ? (run.otherTasks?.later() ?? []).map((name) => StateFiles.of(name).folder) : [];
    const isReplacedLater =
      later.length > 0 && (await this.#ownership.otherWriters(output.path)).some((folder) => later.includes(folder));
    return isReplacedLater ? undefined : 'its output was altered';
  }

  /** Notes a file that is not ours, and removes earlier outputs where a file has to become a folder, or a folder a file. */
  async #examine(file: string): Promise<void> {
    const { cache } = this.task;
    const ownership = this.#ownership;
    const stats = statsIfAny(file);
    if (stats?.isFile()) {
      const key = cache.keyOf(file);
      if (!(await ownership.isOurs(key)) && (await ownership.otherWriters(key)).length === 0) this.#foreign.add(file);
    } else if (stats ?? this.#isBelowFile(file)) {
      await clearWay(file, this.#folder, ownership, this.task);
    }
  }

  #isBelowFile(file: string): boolean {
    const folder = path.dirname(file);
    if (this.#examinedFolders.has(folder) || !isInside(this.#folder.path, folder)) return false;
    this.#examinedFolders.add(folder);
    return statsIfAny(folder)?.isFile() ?? this.#isBelowFile(folder);
  }
}

function withMode({ path: file }: Place, origin: Origin): { path: string; mode?: number } {
  refuseLinkToOutput(origin, file);
  const mode = origin.mode ?? origin.stats?.mode;
  return { path: file, mode: mode === undefined ? undefined : copyPermissions(mode) };
}
