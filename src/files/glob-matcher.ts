import path from 'node:path';
import { forwardSlashes } from '../core/wording.js';
import { exclusionOf, inclusionOf, type Pattern, type PatternOptions } from './glob-pattern.js';
import { exists, gitFilesOf } from './glob-snapshot.js';
import { isInside, nativeSlashes } from './paths.js';
import { walk, type WalkFilter, type WalkListeners } from './walk.js';

/** A glob as a real folder and a pattern below it. A plain path has no pattern, and stands for all below it too. */
export interface Glob extends Omit<PatternOptions, 'dot'> {
  root: string;
  pattern?: string;
}

export interface GlobSet {
  included: Glob[];
  excluded: Glob[];
  /** Whether wildcards match names that start with a dot. */
  dot?: boolean;
  /** Whether a search gives only what git lists. */
  git?: boolean;
  /** The output folder, which a glob that starts above it does not enter. */
  avoid?: string;
}

/** Decides which files some globs stand for: in a search, and for a path that a watch hears of. */
export class GlobMatcher {
  /** The exclusions that have matched nothing yet. */
  readonly unused: Set<Glob>;
  readonly #inclusions = new Map<Glob, Pattern>();
  readonly #exclusions: [Glob, Pattern][];

  constructor(readonly globs: GlobSet) {
    this.unused = new Set(globs.excluded);
    this.#exclusions = globs.excluded.map((glob) => [glob, exclusionOf(glob.pattern ?? '**')]);
  }

  /** Neither the disk nor git is asked. */
  matches(file: string): boolean {
    const { included, avoid } = this.globs;
    const isIncluded = (glob: Glob): boolean => {
      if (file === glob.root) return standsForRoot(glob);
      if (!isInside(glob.root, file) || (avoid && isInside(glob.root, avoid) && isInside(avoid, file))) return false;
      return this.#patternOf(glob).file.test(pathBelow(glob.root, file));
    };
    return included.some(isIncluded) && !this.excludes(file);
  }

  /** For a folder: whether all of it is left out. */
  excludes(file: string, kind: keyof Pattern = 'file'): boolean {
    let isExcluded = false;
    for (const [glob, pattern] of this.#exclusions) {
      const matches = isInside(glob.root, file)
        ? pattern[kind].test(pathBelow(glob.root, file) + (kind === 'folder' ? '/' : ''))
        : file === glob.root && standsForRoot(glob);
      if (matches) this.unused.delete(glob);
      isExcluded ||= matches;
    }
    return isExcluded;
  }

  /** The files below a glob's root, sorted and relative to it. `onExcluded` hears that an exclusion took some away. */
  search(glob: Glob, listeners: WalkListeners & { onExcluded?: () => void } = {}): string[] {
    const { root } = glob;
    const { avoid, git, excluded } = this.globs;
    const { file, folder } = this.#patternOf(glob);
    const start = withSeparator(root);
    const keeps = (isWanted: boolean, relative: string, kind: keyof Pattern): boolean => {
      // An exclusion is of use even where the file would not have been taken anyway.
      if (excluded.length === 0) return isWanted;
      if (!this.excludes(start + nativeSlashes(relative.endsWith('/') ? relative.slice(0, -1) : relative), kind))
        return isWanted;
      if (isWanted) listeners.onExcluded?.();
      return false;
    };
    if (this.excludes(root, 'folder')) return (listeners.onExcluded?.(), []);

    const listed = git ? withFolders(exists(root) ? gitFilesOf(root) : []) : undefined;
    const filter: WalkFilter = {
      takes: (relative) => keeps(file.test(relative) && (listed?.has(relative) ?? true), relative, 'file'),
      enters: (relative) => keeps(folder.test(relative) && (listed?.has(relative) ?? true), relative, 'folder'),
      // It is not yet known what the link leads to.
      follows: (relative) =>
        !git &&
        (file.test(relative) || folder.test(`${relative}/`)) &&
        (keeps(true, relative, 'file') || keeps(true, relative, 'folder')),
    };
    return walk(root, filter, { ...listeners, skip: (inner) => inner === avoid || Boolean(listeners.skip?.(inner)) });
  }

  #patternOf(glob: Glob): Pattern {
    let pattern = this.#inclusions.get(glob);
    if (!pattern) {
      pattern = inclusionOf(glob.pattern ?? '**', { ...glob, dot: this.globs.dot });
      this.#inclusions.set(glob, pattern);
    }
    return pattern;
  }
}

const standsForRoot = ({ pattern = '**' }: Glob): boolean => pattern === '**';

export const withSeparator = (folder: string): string => (folder.endsWith(path.sep) ? folder : folder + path.sep);

const pathBelow = (root: string, file: string): string =>
  forwardSlashes(file.slice(root.length + Number(!root.endsWith(path.sep))));

/** Some files, and each folder on the way to them. */
function withFolders(files: string[]): Set<string> {
  const all = new Set(files);
  for (const file of files) {
    for (let end = file.indexOf('/'); end >= 0; end = file.indexOf('/', end + 1)) all.add(file.slice(0, end + 1));
  }
  return all;
}
