import path from 'node:path';
import { isInside } from './paths.js';
import { checkName, entriesOf, linkTarget, realFolder } from './glob-snapshot.js';
import { isTemporary } from './temporary-files.js';

export interface WalkListeners {
  /** Hears of each folder below the root before it is read, and may keep the walk out of it. */
  skip?: (folder: string) => boolean;
  /** Hears of each symlink that is followed. */
  onLink?: (link: string, isFile: boolean) => void;
  /** Hears of each folder or symlink below the root that cannot be read. Without it, the first one ends the walk. */
  onUnreadable?: (error: unknown) => void;
}

/** Each test gets a path below the root, with forward slashes. That of a folder ends with one. */
export interface WalkFilter {
  takes(file: string): boolean;
  enters(folder: string): boolean;
  follows(link: string): boolean;
}

/**
 * The files below `root` that a filter takes, as sorted relative paths with forward slashes.
 * tinyglobby takes three times as long, and passes over a folder that it cannot read without a word.
 */
export function walk(root: string, filter: WalkFilter, { skip, onLink, onUnreadable }: WalkListeners): string[] {
  const found: string[] = [];

  /** `links` holds the real paths of the folders that symlinks on the way here were found in. */
  function visit(folder: string, prefix: string, links: string[]): void {
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      const relative = prefix + name;
      try {
        const isLink = entry.isSymbolicLink();
        if (isLink && !filter.follows(relative)) continue;
        const kind = isLink ? linkTarget(path.join(folder, checkName(folder, name))) : entry;
        if (kind?.isFile()) {
          if (!filter.takes(relative) || isTemporary(name)) continue;
          found.push(prefix + checkName(folder, name));
          if (isLink) onLink?.(path.join(folder, name), true);
        } else if (kind?.isDirectory() && filter.enters(`${relative}/`)) {
          const inner = path.join(folder, checkName(folder, name));
          const chain = isLink ? [...links, realFolder(folder)] : links;
          if (skip?.(inner) || (isLink && leadsBack(inner, chain))) continue;
          if (isLink) onLink?.(inner, false);
          visit(inner, `${relative}/`, chain);
        }
      } catch (error) {
        if (!onUnreadable) throw error;
        onUnreadable(error);
      }
    }
  }

  visit(root, '', []);
  return found.sort();
}

function leadsBack(link: string, visited: string[]): boolean {
  const real = realFolder(link);
  return visited.some((folder) => folder === real || isInside(real, folder));
}
