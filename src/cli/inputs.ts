import path from 'node:path';
import { SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { quote } from '../core/wording.js';
import { type Glob, GlobMatcher } from '../files/glob-matcher.js';
import {
  distinct,
  isExclusion,
  parseGlob,
  relativeTo,
  resolvePath,
  type SourceFile,
  sourceAt,
  sourcesIn,
  STDIN,
} from '../files/globs.js';
import { commonParent, statsIfAny } from '../files/paths.js';
import { exists, isFolder, statOf } from '../files/glob-snapshot.js';
import { isUrl } from '../http/urls.js';
import type { WatchedGlobs } from '../tasks/task-node.js';
import { liveSource } from './live-input.js';

/** All on the command line that decides which files are taken. */
export interface Selection {
  /** The INPUT arguments. */
  texts: string[];
  /** The paths from `--files-from`. */
  listed: string[];
  git?: boolean;
  hidden?: boolean;
  /** Which files a folder stands for. Default: all. */
  extensions?: string[];
  /** The output folder, whose files are no inputs. */
  avoid?: string;
}

export interface InputOptions {
  fromUrl(text: string): SourceFile;
  /** Hears of an input that gives no file, or of a part of one that cannot be read, and may throw. */
  missing: (error: unknown) => void;
}

export interface Inputs {
  sources: SourceFile[];
  /** Those that a folder or a glob gave without asking git. */
  searched: Set<SourceFile>;
  /** The symlinks that a search of `root` followed. */
  links: { root: string; link: string }[];
  /** The exclusions that left nothing out. */
  unused: string[];
}

/** What the INPUT arguments stand for, in their order, and then the listed files. */
export function resolveInputs(selection: Selection, options: InputOptions): Inputs {
  const { texts, listed } = selection;
  const exclusions = texts.filter(excludes);
  const excluded = exclusions.map(excludedBy);
  const matcher = new GlobMatcher({ ...searchOptionsOf(selection), included: [], excluded });
  const named = new Set<SourceFile>();
  const searched = new Set<SourceFile>();
  const links: Inputs['links'] = [];

  function fileAt(file: string): SourceFile[] {
    const stats = statOf(file)!;
    if (stats.isDirectory()) return [];
    if (!stats.isFile()) return [liveSource(file)];
    const source = sourceAt(file);
    named.add(source);
    return matcher.excludes(file) ? [] : [source];
  }

  function filesOf(text: string): SourceFile[] {
    if (text === '-') return [liveSource(STDIN)];
    if (isUrl(text)) return [options.fromUrl(text)].filter((source) => !matcher.excludes(source.path));
    const glob = includedBy(text, selection);
    const { root } = glob;
    if (glob.pattern === undefined) return fileAt(root);
    const unreadable: unknown[] = [];
    let hasExcluded = false;
    const files = matcher.search(glob, {
      onLink: (link) => links.push({ root, link }),
      onUnreadable: (error) => unreadable.push(error),
      onExcluded: () => (hasExcluded = true),
    });
    for (const error of unreadable) options.missing(error);
    if (files.length === 0 && unreadable.length === 0 && !hasExcluded) throw noFiles(text, selection);
    const sources = sourcesIn(root, files);
    if (!selection.git) for (const source of sources) searched.add(source);
    return sources;
  }

  function orMissing(find: () => SourceFile[]): SourceFile[] {
    try {
      return find();
    } catch (error) {
      options.missing(error);
      return [];
    }
  }

  const found = [
    ...texts.flatMap((text) => (exclusions.includes(text) ? [] : orMissing(() => filesOf(text)))),
    ...listed.flatMap((file) => (matcher.excludes(file) ? [] : orMissing(() => fileAt(file)))),
  ];
  const parent = named.size > 0 ? commonParent([...named].map((input) => input.path)) : '';
  const sources = found.map((input) =>
    named.has(input) ? { ...relativeTo(parent, [input])[0], isNamed: true } : input,
  );
  return { sources, searched, links, unused: exclusions.filter((_, index) => matcher.unused.has(excluded[index])) };
}

/** The same inputs, for a watch. */
export function watchedGlobsOf(selection: Selection): WatchedGlobs[] {
  const texts = selection.texts.filter((text) => !isUrl(text));
  const globs = texts.filter((text) => !excludes(text)).map((text) => includedBy(text, selection));
  const files = selection.listed.filter((file) => !isFolder(file)).map((root) => ({ root }));
  const excluded = texts.filter(excludes).map(excludedBy);
  return [{ ...searchOptionsOf(selection), included: [...globs, ...files], excluded }];
}

const excludes = (text: string): boolean => isExclusion(text) && !exists(text);

const excludedBy = (text: string): Glob => parseGlob(text.slice(1), process.cwd());

const searchOptionsOf = ({ git, hidden, avoid }: Selection): Pick<WatchedGlobs, 'git' | 'dot' | 'avoid'> => ({
  git,
  dot: git ?? hidden,
  avoid,
});

/** A folder gets the pattern for the files that suit the command. */
function includedBy(text: string, { extensions, git }: Selection): Glob {
  const glob = parseGlob(text, process.cwd());
  if (glob.pattern !== undefined || !isFolder(glob.root)) return glob;
  const pattern = extensions ? `**/*.@(${extensions.join('|')})` : '**';
  return { ...glob, pattern, ignoreCase: Boolean(extensions), without: git ? undefined : 'node_modules' };
}

function noFiles(text: string, { extensions, git }: Selection): SluiceError {
  const listed = git ? ' that git lists' : '';
  if (parseGlob(text, process.cwd()).pattern === undefined) {
    const kinds = extensions?.map((extension) => `.${extension}`).join(', ');
    const detail = kinds
      ? ` of the kinds ${kinds}; for other files, use a glob such as ${quote(path.posix.join(text, '**'))}`
      : '';
    return new SluiceError('IO', `the folder ${quote(text)} has no files${listed}${detail}`);
  }
  if (text.endsWith('/'))
    return new SluiceError('IO', `${quote(text)} matches no files; add ** for those in the folders`);
  const deeper = text.replace(/[^/]*$/, '**/$&');
  const advice = text.includes('**') ? '' : `; to look in the folders below too, write ${quote(deeper)}`;
  return new SluiceError('IO', `no file${listed} matches ${quote(text)}${advice}`);
}

/** For a command that writes files: each input once, and none that has no file behind it. */
export function asFiles(inputs: SourceFile[], flag: string): SourceFile[] {
  if (inputs.some(({ isLive }) => isLive)) throw needsFilesFor(flag);
  return distinct(inputs);
}

/**
 * For a command that prints: reading the file that stdout goes to would never end. It is left out of a folder or a
 * glob, and refused where it is named.
 */
export function withoutStdout({ sources, links }: Inputs, texts: string[]): SourceFile[] {
  const stdout = fs.fstatSync(1, { bigint: true });
  // Some file systems give every file the number 0.
  if (!stdout.isFile() || stdout.ino === 0n) return sources;
  const name = stdout.nlink === 1n ? nameOfStdout() : '';
  const linked = new Set(links.map(({ link }) => link));
  return sources.filter(({ path: file, isNamed, isLive }) => {
    if (!isNamed && !isLive && !file.endsWith(name) && !linked.has(file)) return true;
    // A plain number is quicker to get, but may be rounded.
    if (file !== STDIN && statsIfAny(file)?.ino !== Number(stdout.ino)) return true;
    const stats = file === STDIN ? fs.fstatSync(0, { bigint: true }) : fs.statSync(file, { bigint: true });
    if (stats.ino !== stdout.ino || stats.dev !== stdout.dev) return true;
    if (file !== STDIN && !texts.some((text) => resolvePath(process.cwd(), text) === file)) return false;
    const reason = 'the output goes to this input; send it to another file, or use -o or --in-place';
    throw new SluiceError('OPTION', reason, { fileName: file });
  });
}

/** Only Linux tells it. It spares a look at each file, which takes an eighth of a search through a folder. */
function nameOfStdout(): string {
  try {
    return path.basename(fs.readlinkSync('/proc/self/fd/1'));
  } catch {
    return '';
  }
}

export function needsFilesFor(flag: string): SluiceError {
  return new SluiceError('OPTION', `${flag} needs files as input; to save what comes from a pipe, use > FILE`);
}
