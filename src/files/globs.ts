import path from 'node:path';
import { SluiceError } from '../core/error.js';
import { either, listOf, someText } from '../core/options.js';
import { forwardSlashes, quote } from '../core/wording.js';
import { isInside, nativeSlashes } from './paths.js';
import { picomatch } from './picomatch.js';
import { exists, statOf } from './glob-snapshot.js';
import { walk, type WalkOptions } from './walk.js';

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

/** A glob as a real folder and a pattern below it. A plain path has no pattern. */
export interface Glob {
  root: string;
  pattern?: string;
}

export function parseGlob(text: string, cwd: string): Glob {
  const literal = path.resolve(cwd, text);
  if (!/[*?[\]{}()\\]/.test(text) || exists(literal)) return { root: literal };
  const { base, glob } = picomatch().scan(forwardSlashes(text), { unescape: true });
  const raw = picomatch().scan(forwardSlashes(text));
  return { root: path.resolve(cwd, base), pattern: glob === '' ? undefined : raw.glob };
}

export const isExclusion = (text: string): boolean => text.startsWith('!') && !text.startsWith('!(');

export function splitGlobs(globs: string | readonly string[], cwd: string): { included: Glob[]; excluded: Glob[] } {
  const all = [globs].flat();
  return {
    included: all.filter((text) => !isExclusion(text)).map((text) => parseGlob(text, cwd)),
    excluded: all.filter(isExclusion).map((text) => parseGlob(text.slice(1), cwd)),
  };
}

/** Tells whether any of the globs matches a path. A plain path also matches all below it. */
export function matcherOf(globs: Glob[], { dot = true } = {}): (file: string) => boolean {
  const tests = globs.map(({ root, pattern }) => {
    const matches = pattern === undefined ? () => true : picomatch()(pattern, { dot });
    return (file: string): boolean =>
      file === root
        ? (pattern ?? '**') === '**'
        : isInside(root, file) && matches(forwardSlashes(file.slice(root.length).replace(/^[\\/]/, '')));
  });
  return (file) => tests.some((test) => test(file));
}

/** Tells whether one of the globs matches all below a folder. */
export function wholeFolderMatcherOf(globs: Glob[]): (folder: string) => boolean {
  return matcherOf(globs.filter(({ pattern }) => pattern?.endsWith('**') ?? true));
}

/** The files of some globs: in the order given, each glob's sorted, and none twice. Nothing below `avoid` is taken. */
export function findSources(
  globs: string | readonly string[],
  options: GlobOptions,
  { avoid, onUnreadable }: { avoid?: string } & Pick<WalkOptions, 'onUnreadable'> = {},
): SourceFile[] {
  const cwd = path.resolve(options.cwd ?? '.');
  const { included, excluded } = splitGlobs(globs, cwd);
  const isExcluded = matcherOf(excluded);
  const isExcludedWhole = wholeFolderMatcherOf(excluded);

  const sources = included.flatMap(({ root, pattern }) => {
    const stats = pattern === undefined ? statOf(root, options.allowEmpty) : undefined;
    if (pattern === undefined && !stats?.isDirectory()) return stats ? [sourceAt(root)] : [];
    const skip = (folder: string): boolean => (folder === avoid && folder !== root) || isExcludedWhole(folder);
    return filesBelow(root, pattern ?? '**', { dot: options.dot, skip, onUnreadable });
  });

  const wanted = excluded.length > 0 ? sources.filter((source) => !isExcluded(source.path)) : sources;
  const kept = included.length > 1 ? distinct(wanted) : wanted;
  if (kept.length === 0 && !options.allowEmpty) {
    throw new SluiceError('IO', `no file matches ${[globs].flat().map(quote).join(', ')}`);
  }
  return options.base === undefined ? kept : relativeTo(path.resolve(cwd, options.base), kept);
}

export function sourceAt(file: string): SourceFile {
  return { path: file, base: path.dirname(file), relative: path.basename(file) };
}

export function filesBelow(root: string, pattern: string, options: WalkOptions): SourceFile[] {
  const folder = root.endsWith(path.sep) ? root : root + path.sep;
  return walk(root, pattern, options).map((relative) => ({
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
