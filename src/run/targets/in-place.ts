import path from 'node:path';
import { whyConfigDiffers } from '../../cache/config-hash.js';
import { currentFingerprint } from '../../cache/fingerprint.js';
import { ALL_SOURCES, type Entry } from '../../cache/format.js';
import { Ownership } from '../../cache/ownership.js';
import { StateFiles } from '../../cache/state-files.js';
import { locate, SluiceError } from '../../core/error.js';
import { displayPath, printable } from '../../core/wording.js';
import type { SourceFile } from '../../files/globs.js';
import { below, isGone, realPath } from '../../files/paths.js';
import { RealPaths } from '../../files/real-paths.js';
import { removeLeftovers } from '../../files/temporary-files.js';
import type { Result, Unit } from '../unit.js';
import { diffWriter } from './diff.js';
import { fileWriter } from './file-writer.js';
import type { Destination, Target, TaskRun, Writer } from './target.js';

export const inPlace: Destination = { editsSources: true, open: (sources, task) => new InPlaceTarget(sources, task) };

/** Each source is its own output, and no edit is applied to its own result. */
class InPlaceTarget implements Target {
  /** Each file once, however many symlinks lead to it: a second visit would apply the edit twice. */
  readonly sources: SourceFile[] = [];
  readonly writer: Writer;
  /** The folders that the files really lie in. */
  readonly #folders = new Set<string>();
  readonly #unclaimed = new Set<string>();
  readonly #ownership: Ownership;
  readonly #needed: string[];
  #isAnnounced = false;

  constructor(
    sources: SourceFile[],
    private readonly task: TaskRun,
  ) {
    const { run, cache, config, encoding } = task;
    const byRealPath = new Map<string, SourceFile>();
    const resolver = new RealPaths();
    const inputs = new Set(Object.keys(cache.state.inputs).map(cache.pathOf));
    for (const source of sources) {
      // Each edit of an input would be a reason to edit every file again.
      if (inputs.has(source.path)) throw editsOwnInput(source);
      const real = realPathOf(source, resolver);
      // A file goes by its own name, or a new link to it would make it a new file.
      if (!byRealPath.has(real) || real === source.path) byRealPath.set(real, source);
    }
    for (const [real, source] of byRealPath) {
      this.sources.push(source);
      this.#folders.add(path.dirname(real));
      this.#unclaimed.add(source.path);
    }
    cache.state.setDest(undefined);
    this.#needed = (run.otherTasks?.needed() ?? []).map((name) => StateFiles.of(name).folder);
    this.#ownership = new Ownership(cache);
    this.writer = run.dryRun
      ? diffWriter(run.reporter, { encoding, resolve: (place, { mode }) => ({ path: realPath(place.path), mode }) })
      : fileWriter({ writer: cache.writer, cwd: cache.cwd, config, journal: cache.journal });
  }

  claim(source: string, relative: string, base: string): string {
    const target = below(base, relative);
    if (target === source && this.#unclaimed.delete(target)) return target;
    const reason = `an in-place edit must leave each file one file of the same name, but this gives ${printable(displayPath(target))}`;
    throw new SluiceError('TASK', `${reason}; name an output folder`, { fileName: source });
  }

  async whyStale({ key, source }: Partial<Unit> & Pick<Unit, 'key'>, config: string): Promise<string | undefined> {
    const { cache } = this.task;
    // No file may be joined or split, so steps that see all files need only those that are stale themselves.
    if (!source) return undefined;
    const entry = cache.state.entries.get(key);
    if (!entry && !this.#ownership.hasEdited) return 'it is new';
    const now = await currentFingerprint(source.path, entry?.read);
    const left = entry?.config === config ? entry.read : undefined;
    if (now && this.#ownership.isResultOfEdit(config, key, now[0], left?.[0], this.#needed)) {
      if (left?.[0] !== now[0]) cache.changed();
      cache.state.set({ source: key, config, read: cache.refreshed(left, now) });
      return undefined;
    }
    if (!entry) return 'it is new';
    return left ? 'its content changed' : whyConfigDiffers(entry.config, config);
  }

  prepare(): void {
    if (!this.#isAnnounced) this.task.cache.announce(this.#folders);
    this.#isAnnounced = true;
  }

  commit(entry: Entry, { outputs, error }: Result): void {
    const { cache, config } = this.task;
    if (entry.source !== ALL_SOURCES && outputs.length === 0 && !error && entry.read) cache.state.set(entry);
    for (const { path: file, changed, wrote, replaced } of outputs) {
      if (!wrote) continue;
      const source = cache.keyOf(file);
      if (changed) cache.state.edits.push({ source, config, from: replaced, to: wrote[0] });
      // The file is a source too, and may be saved again within the tick of our write.
      cache.state.set({ source, config, read: (!changed && entry.read) || [wrote[0], wrote[1]] });
    }
    cache.changed();
  }

  /** The edits outlive the entry of a deleted file, which may come back with another branch. */
  finish(keys: ReadonlySet<string>): void {
    const { cache } = this.task;
    if (this.#isAnnounced && this.writer.options) removeLeftovers(this.#folders, [cache.writer]);
    for (const entry of cache.state.entries.values())
      if (!keys.has(entry.source) && isGone(cache.pathOf(entry.source))) cache.state.delete(entry);
  }
}

function editsOwnInput({ path: fileName }: SourceFile): SluiceError {
  const reason = 'a task cannot edit one of its own inputs in place; leave it out of src or of inputs with a ! glob';
  return new SluiceError('TASK', reason, { fileName });
}

function realPathOf(source: SourceFile, resolver: RealPaths): string {
  try {
    return resolver.of(source.path);
  } catch (error) {
    throw locate(error, { fileName: source.path });
  }
}
