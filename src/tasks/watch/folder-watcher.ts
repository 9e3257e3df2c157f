import fs from 'node:fs';
import path from 'node:path';
import { locate, type SluiceError } from '../../core/error.js';
import { matcherOf, wholeFolderMatcherOf } from '../../files/globs.js';
import { isInside, isMissing, realPath } from '../../files/paths.js';
import { isTemporary } from '../../files/temporary-files.js';
import { walk } from '../../files/walk.js';
import { statsIfAny } from '../state/stamps.js';
import type { Interest } from '../task-node.js';

/**
 * Reports changes to the files of some interests. It watches folders, not files, so a save by rename is a change like
 * any other. chokidar takes a watch for each file, and drops a change that comes soon after another.
 */
export class FolderWatcher implements Disposable {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  /** From the real path of a symlinked file to the links. */
  readonly #links = new Map<string, Set<string>>();
  readonly #added = new Set<string>();
  readonly #matches: (file: string) => boolean;

  /** `changed` gets a file, or a folder that came or went. */
  constructor(
    private readonly interests: Interest[],
    private readonly changed: (file: string) => void,
    private readonly failed: (error: SluiceError) => void,
  ) {
    const tests = interests.map(({ included, excluded }) => [matcherOf(included, { dot: false }), matcherOf(excluded)]);
    this.#matches = (file) =>
      this.#added.has(file) || tests.some(([isIncluded, isExcluded]) => isIncluded(file) && !isExcluded(file));
    this.#spread();
  }

  /** Watches one more file. Returns whether it is new. */
  add(file: string): boolean {
    if (this.#added.has(file)) return false;
    this.#added.add(file);
    this.interests.push({ included: [{ root: file }], excluded: [] });
    this.#spread(file);
    return true;
  }

  [Symbol.dispose](): void {
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }

  /** Watches each folder before it reads it, so that nothing can slip in between. Returns whether `within` holds files. */
  #spread(within?: string): boolean {
    let foundFiles = false;
    for (const { included, excluded, avoid } of this.interests) {
      const isExcluded = wholeFolderMatcherOf(excluded);
      for (const { root, pattern } of included) {
        // A root may be missing, or be removed and come back.
        for (let folder = root; folder !== path.dirname(folder);) this.#watch((folder = path.dirname(folder)), true);
        if (within && !isOnTheWay(within, root)) continue;
        if (!statsIfAny(root)?.isDirectory()) {
          this.#follow(root);
          foundFiles ||= fs.existsSync(root);
          continue;
        }
        const skip = (folder: string): boolean =>
          folder === avoid ||
          isExcluded(folder) ||
          (within !== undefined && !isOnTheWay(within, folder)) ||
          (this.#watch(folder), false);
        this.#watch(root);
        try {
          const files = walk(root, pattern ?? '**', { skip, onLinkedFile: (link) => this.#follow(link) });
          foundFiles ||= within !== undefined && files.some((file) => isInside(within, path.join(root, file)));
        } catch (error) {
          this.failed(locate(error, { fileName: root }));
        }
      }
    }
    return foundFiles;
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
      const watcher = fs.watch(folder, (event, name) =>
        this.#heard(name === null ? folder : path.join(folder, name), event),
      );
      this.#watchers.set(
        folder,
        watcher.on('error', () => this.#heard(folder, 'rename')),
      );
    } catch (error) {
      if (!isMissing(error) && !isOptional) this.failed(locate(error, { fileName: folder }));
    }
  }

  #heard(file: string, event: string): void {
    if (isTemporary(path.basename(file))) return;
    for (const link of this.#links.get(file) ?? []) this.changed(link);
    const wasFolder = this.#watchers.has(file);
    if (!wasFolder && !statsIfAny(file)?.isDirectory()) {
      if (!this.#matches(file)) return;
      if (event === 'rename' && isLink(file)) this.#follow(file);
      return this.changed(file);
    }
    // A watch stays with a folder that is moved or removed, and knows nothing of a new one in its place.
    for (const [folder, watcher] of this.#watchers) {
      if (folder !== file && !isInside(file, folder)) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
    if (this.#spread(file) || wasFolder) this.changed(file);
  }
}

function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file).isSymbolicLink();
  } catch {
    // By now even its folder may be gone, or be a file.
    return false;
  }
}

function isOnTheWay(one: string, other: string): boolean {
  return one === other || isInside(one, other) || isInside(other, one);
}
