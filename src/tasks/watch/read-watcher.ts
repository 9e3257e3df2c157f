import path from 'node:path';
import type { WatchedRead } from '../../cache/dependencies.js';
import type { SluiceError } from '../../core/error.js';
import { isWatchLimit, onLostEvents, reportWatchLimit, watchFolder } from '../../files/folder-events.js';
import { realPath } from '../../files/paths.js';

/** Tells when one of some files that were read, looked for or listed may have changed. */
export class ReadWatcher implements Disposable {
  readonly #seen: (string | null)[];
  /** The files, and the folders on the way to them, any of which may come, go or be replaced. */
  readonly #paths = new Set<string>();
  readonly #listed = new Set<string>();
  #watchers: Disposable[] = [];

  constructor(
    private readonly reads: WatchedRead[],
    private readonly onEvent: () => void,
    private readonly failed: (error: SluiceError) => void,
  ) {
    for (const { path: file, isListed } of reads) {
      for (const name of new Set([file, resolved(file)])) {
        if (isListed) this.#listed.add(name);
        for (let at = name; !this.#paths.has(at); at = path.dirname(at)) this.#paths.add(at);
      }
    }
    this.#seen = reads.map((read) => read.seen());
  }

  /** Also begins to watch, or watches anew, as folders may have come or gone. */
  hasChanged(): boolean {
    const earlier = this.#watchers;
    const folders = new Set([...Array.from(this.#paths, (file) => path.dirname(file)), ...this.#listed]);
    this.#watchers = [onLostEvents(this.onEvent), ...[...folders].flatMap((folder) => this.#watch(folder))];
    for (const watcher of earlier) watcher[Symbol.dispose]();
    return this.reads.some((read, index) => read.now() !== this.#seen[index]);
  }

  [Symbol.dispose](): void {
    for (const watcher of this.#watchers.splice(0)) watcher[Symbol.dispose]();
  }

  #watch(folder: string): Disposable[] {
    const concerns = (name: string | null): boolean =>
      name === null || this.#listed.has(folder) || this.#paths.has(path.join(folder, name));
    try {
      return [watchFolder(folder, (_, name) => concerns(name) && this.onEvent())];
    } catch (error) {
      // A folder that is missing is watched through the one above it.
      if (isWatchLimit(error)) reportWatchLimit(error, this.failed);
      return [];
    }
  }
}

function resolved(file: string): string {
  try {
    return realPath(file);
  } catch {
    return file;
  }
}
