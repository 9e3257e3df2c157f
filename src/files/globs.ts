import path from 'node:path';
import { SluiceError } from '../core/error.js';
import { either, listOf, someText } from '../core/options.js';
import { forwardSlashes, quote } from '../core/wording.js';
import { type Glob, GlobMatcher, withSeparator } from './glob-matcher.js';
import { plainName } from './glob-pattern.js';
import { exists, isFolder, realFolder, statOf } from './glob-snapshot.js';
import { nativeSlashes } from './paths.js';
import type { WalkListeners } from './walk.js';

/** A file to convert. */
export interface SourceFile {
  path: string;
  base: string;
  /** Below its base, with forward slashes: where its output goes inside the destination. */
  relative: string;
  /** For a source that is no file; `path` then only names it. */
  fetch?: (signal?: AbortSignal) => Promise<AsyncIterable<Buffer>>;
  /** Stdin or a pipe: its bytes can be read only once, and may be slow to come. */
  isLive?: boolean;
  /** See `FileContext.isNamed`. */
  isNamed?: boolean;
}

/** The `path` of the source that is stdin. */
export const STDIN = '<stdin>';

export interface GlobOptions {
  cwd?: string;
  /** What outputs' paths are relative to. Default: the part of each glob before its first wildcard. */
  base?: string;
  /** Whether wildcards match names that start with a dot. */
  dot?: boolean;
  /** Whether it is fine that nothing matches. */
  allowEmpty?: boolean;
}

export const someGlobs = either(someText, listOf(someText));

export function parseGlob(text: string, cwd: string): Glob {
  const literal = resolvePath(cwd, text);
  if (!/[*?[{(\\]/.test(text) || exists(literal)) return { root: literal };
  const start = path.parse(text).root;
  const parts = forwardSlashes(text.slice(start.length)).split('/');
  let root = path.resolve(cwd, start);
  for (const [index, part] of parts.entries()) {
    const plain = plainName(part);
    const name = plain !== part && index < parts.length - 1 && isFolder(path.join(root, part)) ? part : plain;
    if (name === undefined) return { root, pattern: parts.slice(index).join('/') };
    root = resolvePath(root, name);
  }
  return { root };
}

/** `path.resolve`, but `link/..` is the folder above the link's target, as it is to the system. */
export function resolvePath(cwd: string, text: string): string {
  // Windows itself drops `link/..` from a path.
  if (path.sep !== '/' || !text.includes('..')) return path.resolve(cwd, text);
  return text.split('/').reduce(
    (folder, name) => {
      const next = path.resolve(folder, name);
      if (name !== '..' || !isFolder(folder)) return next;
      const parent = path.dirname(realFolder(folder));
      return parent === realFolder(next) ? next : parent;
    },
    path.isAbsolute(text) ? '/' : cwd,
  );
}

export const isExclusion = (text: string): boolean => text.startsWith('!') && !text.startsWith('!(');

export function splitGlobs(globs: string | readonly string[], cwd: string): { included: Glob[]; excluded: Glob[] } {
  const all = [globs].flat();
  return {
    included: all.filter((text) => !isExclusion(text)).map((text) => parseGlob(text, cwd)),
    excluded: all.filter(isExclusion).map((text) => parseGlob(text.slice(1), cwd)),
  };
}

/** The files of some globs: in the order given, each glob's sorted, and none twice. Nothing below `avoid` is taken. */
export function findSources(
  globs: string | readonly string[],
  options: GlobOptions,
  { avoid, onUnreadable }: { avoid?: string } & Pick<WalkListeners, 'onUnreadable'> = {},
): SourceFile[] {
  const cwd = path.resolve(options.cwd ?? '.');
  const { included, excluded } = splitGlobs(globs, cwd);
  const matcher = new GlobMatcher({ included, excluded, dot: options.dot, avoid });

  const sources = included.flatMap((glob) => {
    const { root, pattern } = glob;
    const stats = pattern === undefined ? statOf(root, options.allowEmpty) : undefined;
    if (pattern !== undefined || stats?.isDirectory()) return sourcesIn(root, matcher.search(glob, { onUnreadable }));
    return stats && !matcher.excludes(root) ? [sourceAt(root)] : [];
  });

  const kept = included.length > 1 ? distinct(sources) : sources;
  if (kept.length === 0 && !options.allowEmpty) {
    throw new SluiceError('IO', `no file matches ${[globs].flat().map(quote).join(', ')}`);
  }
  return options.base === undefined ? kept : relativeTo(resolvePath(cwd, options.base), kept);
}

export function sourceAt(file: string): SourceFile {
  return { path: file, base: path.dirname(file), relative: path.basename(file) };
}

export function sourcesIn(root: string, files: string[]): SourceFile[] {
  const folder = withSeparator(root);
  return files.map((relative) => ({
    path: folder + nativeSlashes(relative),
    base: root,
    relative,
  }));
}

export function relativeTo(base: string, sources: SourceFile[]): SourceFile[] {
  return sources.map((source) => ({
    path: source.path,
    base,
    relative: forwardSlashes(path.relative(base, source.path)),
  }));
}

export function distinct(sources: SourceFile[]): SourceFile[] {
  const seen = new Set<string>();
  return sources.filter((source) => source.fetch ?? seen.size < seen.add(source.path).size);
}
