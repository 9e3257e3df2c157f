import path from 'node:path';
import { isInside } from './paths.js';
import { picomatch } from './picomatch.js';
import { entriesOf, linkTarget, realFolder } from './glob-snapshot.js';
import { isTemporary } from './temporary-files.js';

export interface WalkOptions {
  /** Whether wildcards match names that start with a dot. */
  dot?: boolean;
  ignoreCase?: boolean;
  /** Folders to stay out of. */
  skip?: (folder: string) => boolean;
  /** Hears of each match that is a symlink. */
  onLinkedFile?: (link: string) => void;
  /** Hears of each folder or symlink below the root that cannot be read. Without it, the first one ends the walk. */
  onUnreadable?: (error: unknown) => void;
}

/**
 * The files below `root` that match a pattern, as sorted relative paths with forward slashes. Symlinks are followed.
 * tinyglobby takes three times as long, and passes over a folder that it cannot read without a word.
 */
export function walk(
  root: string,
  pattern: string,
  { dot = false, ignoreCase = false, skip, onLinkedFile, onUnreadable }: WalkOptions,
): string[] {
  const options = { dot, nocase: ignoreCase, posix: true };
  const matches = picomatch().makeRe(pattern, options);
  const mayLeadToMatch = folderTest(pattern, options);
  const found: string[] = [];

  /** `links` holds the real paths of the folders that symlinks on the way here were found in. */
  function visit(folder: string, prefix: string, depth: number, links: string[]): void {
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      try {
        const kind = entry.isSymbolicLink() ? linkTarget(path.join(folder, name)) : entry;
        if (kind?.isFile()) {
          if (!matches.test(prefix + name) || isTemporary(name)) continue;
          found.push(prefix + name);
          if (kind !== entry) onLinkedFile?.(path.join(folder, name));
        } else if (kind?.isDirectory() && mayLeadToMatch(name, depth)) {
          const inner = path.join(folder, name);
          const chain = kind === entry ? links : [...links, realFolder(folder)];
          if (!skip?.(inner) && (kind === entry || !leadsBack(inner, chain)))
            visit(inner, `${prefix}${name}/`, depth + 1, chain);
        }
      } catch (error) {
        if (!onUnreadable) throw error;
        onUnreadable(error);
      }
    }
  }

  visit(root, '', 0, []);
  return found.sort();
}

function folderTest(pattern: string, options: { dot: boolean }): (name: string, depth: number) => boolean {
  const mayMatchDot = options.dot || /(?:^|[/{,(|[])\\?\./.test(pattern.replace(/\*\.[^/]*$/, ''));
  const isVisible = (name: string): boolean => mayMatchDot || name[0] !== '.';
  // With a slash inside braces or parentheses, the pattern's levels are not those of the path.
  if (/[{(][^})]*\//.test(pattern)) return isVisible;
  const levels = pattern.split('/');
  const globstar = levels.findIndex((level) => level.includes('**'));
  const fixed = levels.slice(0, globstar).map((level) => picomatch().makeRe(level || '.', options));
  return (name, depth) => (depth < fixed.length ? fixed[depth].test(name) : globstar >= 0 && isVisible(name));
}

function leadsBack(link: string, visited: string[]): boolean {
  const real = realFolder(link);
  return visited.some((folder) => folder === real || isInside(real, folder));
}
