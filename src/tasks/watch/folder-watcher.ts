import path from 'node:path';
import { locate, type SluiceError } from '../../core/error.js';
import fs from '../../core/fs.js';
import { isWatchLimit, onLostEvents, reportWatchLimit, watchFolder } from '../../files/folder-events.js';
import { ignoredFolderTest } from '../../files/git.js';
import { GlobMatcher } from '../../files/glob-matcher.js';
import { below, isInside, isMissing, overlaps, realPath, statsIfAny } from '../../files/paths.js';
import { isTemporary } from '../../files/temporary-files.js';
import type { WatchedGlobs } from '../task-node.js';

/** No event tells that a limit was raised, or that a folder whose parent is not watched became readable. */
const RETRY_MS = 1000;

/**
 * Reports changes to the files of some globs. It watches folders, not files, so a save by rename is a change like
 * any other. chokidar takes a watch for each file, and drops a change that comes soon after another.
 */
export class FolderWatcher implements Disposable {
  readonly #watchers = new Map<string, Disposable>();
  /** Folders that should be watched, but could not be. */
  readonly #unwatched = new Set<string>();
  /** Those of them that `failed` has been told of. */
  readonly #reported = new Set<string>();
  /** From the real path of a symlinked file to the links. */
  readonly #links = new Map<string, Set<string>>();
  readonly #matchers: GlobMatcher[];
  readonly #lostEvents = onLostEvents(() => this.#rescan());
  #retryTimer?: NodeJS.Timeout;
  /** What the last rescan found, unless something has changed since. */
  #lastScan?: string;

  /** `changed` gets a file, a folder that came or went, or each root if it is not known what changed. */
  constructor(
    private readonly globs: WatchedGlobs[],
    private readonly changed: (file: string) => void,
    private readonly failed: (error: SluiceError) => void,
  ) {
    // A folder that git lists nothing in may gain a file, so only those that it ignores go unwatched.
    this.#matchers = globs.map((some) => new GlobMatcher({ ...some, git: false }));
    const files = this.#spread();
    // Cheap for named files, and it spares a gulpfile a reload when the events of other files are lost.
    if (globs.every(({ included }) => included.every(({ pattern }) => !pattern))) this.#lastScan = this.#scanOf(files);
  }

  [Symbol.dispose](): void {
    this.#lostEvents[Symbol.dispose]();
    clearTimeout(this.#retryTimer);
    this.#unwatch();
  }

  /** Watches each folder before it reads it, so that nothing can slip in between. Returns the files in `within`. */
  #spread(within?: string): string[] {
    const found: string[] = [];
    for (const [index, matcher] of this.#matchers.entries()) {
      const { included, git } = this.globs[index];
      for (const glob of included) {
        const { root } = glob;
        // A root may be missing, or be removed and come back.
        for (let folder = root; folder !== path.dirname(folder);) this.#watch((folder = path.dirname(folder)), true);
        if (within && !overlaps(within, root)) continue;
        if (!statsIfAny(root)?.isDirectory()) {
          this.#follow(root);
          if (fs.existsSync(root)) found.push(root);
          continue;
        }
        if (matcher.excludes(root, 'folder')) continue;
        this.#watch(root);
        const onUnreadable = (error: unknown): void => this.#fail(locate(error, {}).fileName ?? root, error);
        try {
          const isIgnored = git ? ignoredFolderTest(root) : undefined;
          const files = matcher.search(glob, {
            skip: (folder) =>
              (within !== undefined && !overlaps(within, folder)) ||
              (git && (isIgnored!(folder) || isLink(folder))) ||
              (this.#watch(folder), false),
            onUnreadable,
            onLink: (link, isFile) => isFile && !git && this.#follow(link),
          });
          for (const file of files.map((relative) => below(root, relative)))
            if (within === undefined || isInside(within, file)) found.push(file);
        } catch (error) {
          onUnreadable(error);
        }
      }
    }
    return found;
  }

  /** Watches a folder anew, or all of them. A watch stays with a folder that is moved, and knows nothing of one in its place. */
  #renew(within?: string): string[] {
    this.#unwatch(within);
    const found = this.#spread(within);
    for (const folder of this.#reported) if (!this.#unwatched.has(folder)) this.#reported.delete(folder);
    return found;
  }

  /** Catches up on changes that no event told of. */
  #rescan(): void {
    const scan = this.#scanOf(this.#renew());
    // A task that floods the queue each time it runs would otherwise run for ever.
    if (scan === this.#lastScan) return;
    this.#lastScan = scan;
    for (const root of new Set(this.globs.flatMap(({ included }) => included.map(({ root }) => root))))
      this.changed(root);
  }

  #scanOf(files: string[]): string {
    const signatures = files.map((file) => {
      const stats = statsIfAny(file);
      return [file, stats?.ino, stats?.size, stats?.ctimeMs];
    });
    return JSON.stringify([signatures, [...this.#unwatched]]);
  }

  #follow(link: string): void {
    let real: string;
    try {
      real = realPath(link);
    } catch {
      // A link that leads in a circle, or to a place that is barred, has nothing to watch.
      return;
    }
    if (real === link) return;
    this.#links.set(real, (this.#links.get(real) ?? new Set()).add(link));
    this.#watch(path.dirname(real));
  }

  #watch(folder: string, isOptional = false): void {
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = watchFolder(folder, (event, name) =>
        this.#heard(name === null ? folder : path.join(folder, name), event),
      );
      this.#watchers.set(folder, watcher);
    } catch (error) {
      if (isWatchLimit(error) || (!isMissing(error) && !isOptional)) this.#fail(folder, error);
    }
  }

  #unwatch(within?: string): void {
    const isAffected = (folder: string): boolean =>
      within === undefined || folder === within || isInside(within, folder);
    for (const [folder, watcher] of this.#watchers) {
      if (!isAffected(folder)) continue;
      watcher[Symbol.dispose]();
      this.#watchers.delete(folder);
    }
    for (const folder of this.#unwatched) if (isAffected(folder)) this.#unwatched.delete(folder);
  }

  #fail(folder: string, error: unknown): void {
    this.#unwatched.add(folder);
    this.#retryTimer ??= setTimeout(() => this.#retry(), RETRY_MS).unref();
    if (isWatchLimit(error)) return reportWatchLimit(error, this.failed);
    if (this.#reported.has(folder)) return;
    this.#reported.add(folder);
    this.failed(locate(error, { fileName: folder }));
  }

  #retry(): void {
    if (this.#unwatched.size === 0) return (this.#retryTimer = undefined);
    this.#retryTimer!.refresh();
    if (canWatchAny(this.#unwatched)) this.#rescan();
  }

  #heard(file: string, event: string): void {
    if (isTemporary(path.basename(file))) return;
    for (const link of this.#links.get(file) ?? []) this.#report(link);
    if (path.basename(file) === '.gitignore' && this.globs.some(({ git }) => git)) {
      this.#renew();
      return this.#report(file);
    }
    const wasFolder = this.#watchers.has(file) || this.#unwatched.has(file);
    if (!wasFolder && !statsIfAny(file)?.isDirectory()) {
      if (!this.#matchers.some((matcher) => matcher.matches(file))) return;
      if (event === 'rename' && isLink(file)) this.#follow(file);
      return this.#report(file);
    }
    if (this.#renew(file).length > 0 || wasFolder) this.#report(file);
  }

  #report(file: string): void {
    this.#lastScan = undefined;
    this.changed(file);
  }
}

/** One that is gone counts too, since it no longer stands in the way. */
function canWatchAny(folders: Iterable<string>): boolean {
  for (const folder of folders) {
    try {
      fs.watch(folder).close();
      return true;
    } catch (error) {
      if (isMissing(error)) return true;
      if (isWatchLimit(error)) return false;
    }
  }
  return false;
}

function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file).isSymbolicLink();
  } catch {
    // By now even its folder may be gone, or be a file.
    return false;
  }
}
