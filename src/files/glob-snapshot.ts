import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import fs, { type Dirent, type Stats } from '../core/fs.js';
import { listedByGit } from './git.js';
import { isMissing, statsIfAny } from './paths.js';

// A search for files asks the disk only through this module, so that all it has seen can be noted.

/** While the answers stay the same, the search would find the same files again. */
export type GlobSnapshot = [question: keyof typeof QUESTIONS, path: string, answer: string][];

const QUESTIONS = {
  entries: (folder: string): string => listing(entriesOf(folder)),
  git: (folder: string): string => listedByGit(folder).join('\0'),
  kind: (file: string): string => orNothing(() => kindOf(fs.statSync(file))),
  realPath: (file: string): string => orNothing(() => fs.realpathSync.native(file)),
};

export interface Search<Found> {
  found: Found;
  snapshot: GlobSnapshot;
}

let noted: GlobSnapshot | undefined;

/** Runs a search, and notes what it sees. */
export function withGlobSnapshot<Found>(search: () => Found): Search<Found> {
  const snapshot: GlobSnapshot = (noted = []);
  try {
    return { found: search(), snapshot };
  } finally {
    noted = undefined;
  }
}

export function stillHolds(snapshot: GlobSnapshot): boolean {
  return snapshot.every(([question, file, answer]) => QUESTIONS[question](file) === answer);
}

export function entriesOf(folder: string): Dirent[] {
  let entries: Dirent[] = [];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (!isMissing(error)) throw locate(error, { fileName: folder });
  }
  noted?.push(['entries', folder, listing(entries)]);
  return entries;
}

export function gitFilesOf(folder: string): string[] {
  const files = listedByGit(folder);
  noted?.push(['git', folder, files.join('\0')]);
  return files;
}

/** Returns the name, unless it is what Node makes of one that is not UTF-8: no file can be opened by that. */
export function checkName(folder: string, name: string): string {
  if (!name.includes('\uFFFD')) return name;
  if (fs.readdirSync(folder, 'buffer').every((bytes) => isUtf8(bytes) || bytes.toString() !== name)) return name;
  throw notUtf8(path.join(folder, name));
}

const notUtf8 = (fileName: string): SluiceError =>
  new SluiceError('IO', 'this name is not UTF-8; rename it, or leave it out with a ! glob', { fileName });

export function statOf(file: string, mayBeMissing = false): Stats | undefined {
  note('kind', file);
  try {
    return fs.statSync(file);
  } catch (error) {
    if (mayBeMissing && isMissing(error)) return undefined;
    throw isMissing(error) && file.includes('\uFFFD') ? notUtf8(file) : locate(error, { fileName: file });
  }
}

export function exists(file: string): boolean {
  note('kind', file);
  return fs.existsSync(file);
}

export function isFolder(file: string): boolean {
  note('kind', file);
  return statsIfAny(file)?.isDirectory() ?? false;
}

/** A link that leads nowhere, such as an editor's lock, is no file. */
export function linkTarget(link: string): Stats | undefined {
  note('kind', link);
  try {
    return fs.statSync(link);
  } catch (error) {
    if (isMissing(error) || (error as NodeJS.ErrnoException).code === 'ELOOP') return undefined;
    throw locate(error, { fileName: link });
  }
}

export function realFolder(folder: string): string {
  note('realPath', folder);
  return fs.realpathSync.native(folder);
}

function note(question: keyof typeof QUESTIONS, file: string): void {
  noted?.push([question, file, QUESTIONS[question](file)]);
}

const listing = (entries: Dirent[]): string => entries.map((entry) => entry.name + kindOf(entry)).join('/');

/** Empty for a file, which most are. No name holds a NUL. */
function kindOf(entry: Dirent | Stats): string {
  if (entry.isFile()) return '';
  return entry.isDirectory() ? '\0folder' : entry.isSymbolicLink() ? '\0link' : '\0other';
}

function orNothing(ask: () => string): string {
  try {
    return ask();
  } catch {
    return '\0nothing';
  }
}
