import { setImmediate as nextTurn } from 'node:timers/promises';
import type { WatchedRead } from '../../cache/dependencies.js';
import { currentFingerprint } from '../../cache/fingerprint.js';
import { hashOfUsed, type Uses } from '../../cache/used-files.js';
import type { SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import type { Reporter, WatchHooks } from '../../run/run.js';
import type { Observer } from '../graph.js';
import { tick } from '../order.js';
import { type GulpTask, nameOf, nodeOf } from '../task-node.js';
import { FolderWatcher } from './folder-watcher.js';
import { ReadWatcher } from './read-watcher.js';

/** An editor's save is several events. They are gathered until it has been quiet this long, but not for ever. */
const QUIET_MS = 8;
const LONGEST_WAIT_MS = 300;
/** Among changed files, it stands for any of those that a task has found to depend on. */
const SOME_READ = '';

/** Learns the graph by watching it run, which also reveals tasks inside `gulp.series`, and tells what a change affects. */
export class Changes implements Observer, WatchHooks, Disposable {
  readonly calledAt = tick();
  /** Tasks that have succeeded, and that nothing has touched since. */
  readonly upToDate = new Set<GulpTask>();
  changedFiles = new Set<string>();
  readonly #dependents = new Map<GulpTask, Set<GulpTask>>();
  readonly #watchers = new Map<GulpTask, FolderWatcher>();
  /** What our tasks wrote or, with no hash, removed. */
  readonly #written = new Map<string, { by: string; hash?: string }>();
  /** What each task with `each` has found to depend on. */
  readonly #reads = new Map<GulpTask, WatchedRead[]>();
  /** The layouts, includes and other files that each task's own plugins have named. */
  readonly #uses = new Map<GulpTask, Uses>();
  readonly #readWatchers = new Map<GulpTask, ReadWatcher>();
  #pending = new Map<GulpTask, Set<string>>();
  #wake?: () => void;
  readonly #failed = (error: SluiceError): void => this.reporter.failure?.(error);

  constructor(private readonly reporter: Reporter) {}

  starting(task: GulpTask, dependent?: GulpTask): void {
    const dependents = this.#dependents.get(task) ?? new Set();
    this.#dependents.set(task, dependent ? dependents.add(dependent) : dependents);
    if (this.#watchers.has(task)) return;
    this.#watchers.set(
      task,
      new FolderWatcher(nodeOf(task)?.watchedGlobs() ?? [], (file) => this.#changed(task, file), this.#failed),
    );
  }

  uses(name: string, files: Uses): void {
    for (const task of this.#watchers.keys())
      if (nameOf(task) === name) this.#uses.set(task, Object.assign(this.#uses.get(task) ?? {}, files));
  }

  dependsOn(name: string, reads: WatchedRead[]): void {
    for (const task of this.#watchers.keys()) if (nameOf(task) === name) this.#reads.set(task, reads);
  }

  leftTo(name: string, file: string): void {
    this.#written.delete(file);
    for (const task of this.#watchers.keys()) if (nameOf(task) === name) this.#changed(task, file);
  }

  outdated(task: GulpTask): void {
    this.upToDate.delete(task);
  }

  /** The work will see all changes so far, such as those of earlier tasks in a series, so they call for no other run. */
  async working(task: GulpTask): Promise<void> {
    this.#uses.delete(task);
    // Only the second turn is sure to come after a look at the system's events.
    await nextTurn();
    await nextTurn();
    const isAllToCome = [...this.#withDependents([task])].every((affected) => !this.upToDate.has(affected));
    if (isAllToCome) this.#pending.delete(task);
  }

  succeeded(task: GulpTask): void {
    this.upToDate.add(task);
  }

  wrote(by: string, file: string, hash?: string): void {
    this.#written.set(file, { by, hash });
    this.changedFiles.add(file);
  }

  /** Waits for a change that is not our own doing, and takes the tasks that it affects off `upToDate`. */
  async next(signal?: AbortSignal): Promise<void> {
    const wake = (): void => this.#wake?.();
    signal?.addEventListener('abort', wake);
    // With nothing to watch, nothing else would keep the process alive.
    const keepAlive = setInterval(() => {}, 1 << 30);
    for (const task of new Set([...this.#reads.keys(), ...this.#uses.keys()])) {
      const used = Object.entries(this.#uses.get(task) ?? {}).map(([path, seen]) => ({
        path,
        seen: () => seen,
        isListed: false,
        now: () => hashOfUsed(path),
      }));
      const reads = [...(this.#reads.get(task) ?? []), ...used];
      const watcher = new ReadWatcher(reads, () => this.#changed(task, SOME_READ), this.#failed);
      this.#readWatchers.set(task, watcher);
      if (watcher.hasChanged()) this.#changed(task, SOME_READ);
    }
    try {
      while (!signal?.aborted) {
        if (this.#pending.size === 0) await this.#event();
        else if (await this.#takePending()) return;
      }
    } finally {
      clearInterval(keepAlive);
      for (const watcher of this.#readWatchers.values()) watcher[Symbol.dispose]();
      signal?.removeEventListener('abort', wake);
    }
  }

  [Symbol.dispose](): void {
    for (const watcher of this.#watchers.values()) watcher[Symbol.dispose]();
  }

  #changed(task: GulpTask, file: string): void {
    this.#pending.set(task, (this.#pending.get(task) ?? new Set()).add(file));
    this.#wake?.();
  }

  /** Resolves to whether an event came before the timeout. */
  #event(timeout?: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = timeout === undefined ? undefined : setTimeout(resolve, timeout, false);
      this.#wake = () => (clearTimeout(timer), resolve(true));
    });
  }

  async #takePending(): Promise<boolean> {
    for (const end = Date.now() + LONGEST_WAIT_MS; Date.now() < end && (await this.#event(QUIET_MS)););
    const pending = this.#pending;
    this.#pending = new Map();
    this.changedFiles = new Set([...pending.values()].flatMap((files) => [...files]));
    let isAffected = false;
    for (const [task, files] of pending) {
      for (const file of files) {
        if (await this.#isAccountedFor(file, task)) continue;
        for (const affected of this.#withDependents([task])) this.upToDate.delete(affected);
        isAffected = true;
        break;
      }
    }
    return isAffected;
  }

  /** Whether the file is just as the task itself left it, or a task that ran before it. */
  async #isAccountedFor(file: string, task: GulpTask): Promise<boolean> {
    if (file === SOME_READ) return !this.#readWatchers.get(task)!.hasChanged();
    const written = this.#written.get(file);
    if (!written) return false;
    const writers = [...this.#dependents.keys()].filter((candidate) => nameOf(candidate) === written.by);
    if (!this.#withDependents(writers).has(task)) return false;
    const isAsLeft = written.hash ? (await currentFingerprint(file))?.[0] === written.hash : !fs.existsSync(file);
    if (!isAsLeft) this.#written.delete(file);
    return isAsLeft;
  }

  #withDependents(tasks: GulpTask[]): Set<GulpTask> {
    const all = new Set(tasks);
    for (const task of all) for (const dependent of this.#dependents.get(task) ?? []) all.add(dependent);
    return all;
  }
}
