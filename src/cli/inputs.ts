import path from 'node:path';
import { SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { quote } from '../core/wording.js';
import {
  distinct,
  filesBelow,
  isExclusion,
  matcherOf,
  parseGlob,
  relativeTo,
  type SourceFile,
  sourceAt,
  splitGlobs,
  STDIN,
} from '../files/globs.js';
import { commonParent, statsIfAny } from '../files/paths.js';
import { statOf } from '../files/glob-snapshot.js';
import { isUrl } from '../http/urls.js';
import type { WatchedGlobs } from '../tasks/task-node.js';
import { liveSource } from './live-input.js';

export interface InputOptions {
  /** Which files a folder stands for. Default: all. */
  extensions?: string[];
  /** The output folder, whose files are no inputs. */
  avoid?: string;
  fromUrl(text: string): SourceFile;
  /** Hears of an input that gives no file, or of a part of one that cannot be read, and may throw. */
  missing: (error: unknown) => void;
}

/** What the INPUT arguments stand for, in their order. */
export function resolveInputs(texts: string[], options: InputOptions): SourceFile[] {
  const excludes = (text: string): boolean => isExclusion(text) && !statOf(text, true);
  const isExcluded = matcherOf(texts.filter(excludes).map((text) => parseGlob(text.slice(1), process.cwd())));
  const named = new Set<SourceFile>();

  const inputs = texts.flatMap((text): SourceFile[] => {
    if (text === '-') return [liveSource(STDIN)];
    if (excludes(text)) return [];
    try {
      if (isUrl(text)) return [options.fromUrl(text)];
      const { root, pattern } = parseGlob(text, process.cwd());
      const stats = pattern === undefined ? statOf(root) : undefined;
      if (!stats || stats.isDirectory()) return filesOf(text, root, pattern, options);
      if (!stats.isFile()) return [liveSource(root)];
      const source = sourceAt(root);
      named.add(source);
      return [source];
    } catch (error) {
      options.missing(error);
      return [];
    }
  });

  const parent = named.size > 0 ? commonParent([...named].map((input) => input.path)) : '';
  return inputs
    .filter((input) => input.isLive || !isExcluded(input.path))
    .map((input) => (named.has(input) ? { ...relativeTo(parent, [input])[0], isNamed: true } : input));
}

function filesOf(
  text: string,
  root: string,
  pattern: string | undefined,
  { extensions, avoid, missing }: InputOptions,
): SourceFile[] {
  const isFolder = pattern === undefined;
  const skip = (folder: string): boolean =>
    folder !== root && (folder === avoid || (isFolder && path.basename(folder) === 'node_modules'));
  const unreadable: unknown[] = [];
  const files = filesBelow(root, pattern ?? suitablePattern(extensions), {
    skip,
    ignoreCase: isFolder,
    onUnreadable: (error) => unreadable.push(error),
  });
  for (const error of unreadable) missing(error);
  if (files.length > 0 || unreadable.length > 0) return files;
  if (isFolder) {
    const kinds = extensions?.map((extension) => `.${extension}`).join(', ');
    const detail = kinds
      ? ` of the kinds ${kinds}; for other files, use a glob such as ${quote(path.posix.join(text, '**'))}`
      : '';
    throw new SluiceError('IO', `the folder ${quote(text)} has no files${detail}`);
  }
  const deeper = text.replace(/[^/]*$/, '**/$&');
  const advice = text.includes('**') ? '' : `; to look in the folders below too, write ${quote(deeper)}`;
  throw new SluiceError('IO', `no file matches ${quote(text)}${advice}`);
}

/** The same inputs, for a watch. */
export function watchedGlobsOf(
  texts: string[],
  { extensions, avoid }: Pick<InputOptions, 'extensions' | 'avoid'>,
): WatchedGlobs {
  const { included, excluded } = splitGlobs(
    texts.filter((text) => !isUrl(text)),
    process.cwd(),
  );
  const folders = included.filter(({ root, pattern }) => pattern === undefined && statOf(root, true)?.isDirectory());
  const suitable = suitablePattern(extensions?.flatMap((extension) => [extension, extension.toUpperCase()]));
  return {
    included: included.map((glob) => (folders.includes(glob) ? { ...glob, pattern: suitable } : glob)),
    excluded: [...excluded, ...folders.map(({ root }) => ({ root, pattern: '**/node_modules/**' }))],
    avoid,
  };
}

const suitablePattern = (extensions?: string[]): string => (extensions ? `**/*.@(${extensions.join('|')})` : '**');

/** For a command that writes files: each input once, and none that has no file behind it. */
export function asFiles(inputs: SourceFile[], flag: string): SourceFile[] {
  if (inputs.some(({ isLive }) => isLive)) throw needsFilesFor(flag);
  return distinct(inputs);
}

/**
 * For a command that prints: reading the file that stdout goes to would never end. It is left out of a folder or a
 * glob, and refused where it is named.
 */
export function withoutStdout(inputs: SourceFile[], texts: string[]): SourceFile[] {
  const stdout = fs.fstatSync(1, { bigint: true });
  // Some file systems give every file the number 0.
  if (!stdout.isFile() || stdout.ino === 0n) return inputs;
  return inputs.filter(({ path: file }) => {
    // A plain number is quicker to get, but may be rounded.
    if (file !== STDIN && statsIfAny(file)?.ino !== Number(stdout.ino)) return true;
    const stats = file === STDIN ? fs.fstatSync(0, { bigint: true }) : fs.statSync(file, { bigint: true });
    if (stats.ino !== stdout.ino || stats.dev !== stdout.dev) return true;
    if (file !== STDIN && !texts.some((text) => path.resolve(text) === file)) return false;
    const reason = 'the output goes to this input; send it to another file, or use -o or --in-place';
    throw new SluiceError('OPTION', reason, { fileName: file });
  });
}

export function needsFilesFor(flag: string): SluiceError {
  return new SluiceError('OPTION', `${flag} needs files as input; to save what comes from a pipe, use > FILE`);
}
