import path from 'node:path';
import { reasonOf, SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';
import { printable } from '../core/wording.js';
import { isMissing, keyIn, realPath } from './paths.js';

const childProcess = lazy<typeof import('node:child_process')>('node:child_process');

/** The top folder of the working tree that a folder really lies in. */
export function repositoryOf(folder: string): string | undefined {
  for (let top = realPath(folder); ; top = path.dirname(top)) {
    if (fs.existsSync(path.join(top, '.git'))) return top;
    if (top === path.dirname(top)) return undefined;
  }
}

/** The files below a folder that are tracked or not ignored, relative to it. A folder that git could not read ends with a slash. */
export function listedByGit(folder: string): string[] {
  const top = repositoryOf(folder);
  if (top === undefined) throw new SluiceError('IO', '--git needs a folder in a git repository', { fileName: folder });
  const prefix = prefixIn(top, folder);
  const { names, warnings } = git(top, ['ls-files', '-z', '-co', '--exclude-standard', '--', `:(literal)${prefix}`]);
  const unreadable = Array.from(warnings.matchAll(/could not open directory '(.*?\/)': /gs), ([, name]) => name);
  // What git itself lists with a slash is another repository.
  return [...names.filter((name) => !name.endsWith('/')), ...unreadable].map((name) => name.slice(prefix.length));
}

/** What git ignores in a repository, relative to its top. A folder that holds nothing else stands for its files, and ends with a slash. */
export function ignoredByGit(top: string): string[] {
  return git(top, ['ls-files', '-z', '-oi', '--exclude-standard', '--directory']).names;
}

/** Tells whether git would ignore even a new file in a folder below `root`. */
export function ignoredFolderTest(root: string): (folder: string) => boolean {
  const top = repositoryOf(root);
  if (top === undefined) return () => false;
  // With `./`, a name that starts with a colon is no pathspec. With a slash at its end, `logs/*` would match `logs`.
  const candidates = ignoredByGit(top).flatMap((name) => (name.endsWith('/') ? `./${name.slice(0, -1)}\0` : []));
  const ignored = new Set(git(top, ['check-ignore', '-z', '--stdin', '--no-index'], candidates.join('')).names);
  const prefix = prefixIn(top, root);
  return (folder) => ignored.has(`./${prefix}${keyIn(root, folder)}`);
}

/** What git's paths start with for the files below a folder. */
export function prefixIn(top: string, folder: string): string {
  return keyIn(top, realPath(folder)).replace(/(?<=.)$/s, '/');
}

function git(top: string, args: string[], input?: string): { names: string[]; warnings: string } {
  // A file system monitor is a program that the repository names.
  const { error, status, stdout, stderr } = childProcess().spawnSync('git', ['-c', 'core.fsmonitor=', ...args], {
    cwd: top,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, LC_ALL: 'C' },
  });
  // check-ignore exits with 1 if nothing is ignored.
  if (error || (status !== 0 && status !== 1)) {
    const isAbsent = error && isMissing(error);
    const reason = isAbsent ? 'it is not installed' : error ? reasonOf(error) : stderr.split('\n')[0];
    throw new SluiceError('IO', `git cannot list the files: ${printable(reason)}`, { fileName: top, cause: error });
  }
  return { names: stdout.split('\0').slice(0, -1), warnings: stderr };
}
