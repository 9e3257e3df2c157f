import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { type Command, environment } from './measure.js';
import { packageFolder, projectRoot } from './paths.js';

/** One side of a race. It runs beside a copy of the input and writes to stdout, or to `out/ours` or `out/peer`. */
export interface Contender extends Command {
  name: string;
  /** Undefined when it is not installed. */
  version(): string | undefined;
  /** Called before each run, outside the timing, once the last run's output and state are gone, unless the race keeps them. */
  prepare?(folder: string): void | Promise<void>;
}

export const sluice = (...args: string[]): Contender => ({
  name: 'sluice',
  argv: [process.execPath, join(projectRoot, 'dist/bundle/sluice.cjs'), ...args],
  version: () => packageVersions(['gulp-sluice']),
});

export const sluiceRun = (gulpfile: string, ...packages: string[]): Contender => ({
  ...sluice('run', '--gulpfile', gulpfile),
  prepare: (folder) => install(folder, gulpfile, ['gulp-sluice', ...packages]),
});

/** Times a second run, after an untimed first and any `change` to the folder. */
export const again = (contender: Contender, change?: (folder: string) => void): Contender => ({
  ...contender,
  async prepare(folder) {
    await contender.prepare?.(folder);
    const env = { ...environment, ...contender.env };
    execFileSync(contender.argv[0], contender.argv.slice(1), { cwd: folder, env, stdio: 'ignore' });
    change?.(folder);
  },
});

/** Leaves a side what a new clone has in CI: sources with new times, no outputs, and of `.sluice` only the cache. */
export const cloneFor = (side: 'ours' | 'peer', sources: string) => (folder: string) => {
  const now = new Date();
  for (const name of readdirSync(join(folder, sources), { recursive: true, encoding: 'utf8' }))
    utimesSync(join(folder, sources, name), now, now);
  const state = side === 'ours' ? readdirSync(join(folder, '.sluice')).filter((name) => name !== 'cache') : [];
  for (const path of [join('out', side), ...state.map((name) => join('.sluice', name))])
    setAside(join(folder, path), join(folder, 'out'));
};

/** Deleting ten thousand files slows the creation of new ones for seconds, so that waits until the race is over. */
export function setAside(path: string, out: string): void {
  if (existsSync(path)) renameSync(path, join(mkdtempSync(join(out, 'old-')), 'files'));
}

export function gulp(gulpfile: string, ...plugins: string[]): Contender {
  const packages = ['gulp', ...plugins];
  return {
    name: packages.join(' + '),
    argv: [process.execPath, join(packageFolder('gulp'), 'bin/gulp.js'), '--gulpfile', gulpfile],
    version: () => packageVersions(packages),
    prepare: (folder) => install(folder, gulpfile, packages),
  };
}

export const node = (...args: string[]): Contender => ({
  name: ['node', ...args].join(' '),
  argv: [process.execPath, ...args],
  version: () => process.version,
});

/** A program on the PATH. */
export const tool = (name: string, ...args: string[]): Contender => ({
  name,
  argv: [name, ...args],
  version() {
    const { error, status, stdout } = spawnSync(name, ['--version'], { encoding: 'utf8' });
    if (error) return undefined;
    // BSD's sed and tr have no --version.
    return status === 0 ? stdout.split('\n')[0] : `${name}, version unknown`;
  },
});

/** A pipeline of programs on the PATH. */
export const shell = (script: string, ...programs: string[]): Contender => ({
  name: programs.join(' + '),
  argv: ['sh', '-c', script],
  env: { RIPGREP_CONFIG_PATH: '' },
  version() {
    const versions = programs.map((name) => tool(name).version());
    return versions.includes(undefined) ? undefined : versions.join(', ');
  },
});

/** With a plain layout, and no search. */
export const hugo: Contender = {
  name: 'hugo',
  argv: ['hugo', '--source', 'hugo', '--quiet'],
  version: () => spawnSync('hugo', ['version'], { encoding: 'utf8' }).stdout?.split(' ').slice(0, 2).join(' '),
  prepare: (folder) => cpSync(join(projectRoot, 'bench/hugo'), join(folder, 'hugo'), { recursive: true }),
};

/** For a side that edits its input. */
export const onCopy = (contender: Contender, input: string, copy: string): Contender => ({
  ...contender,
  prepare: (folder) => cpSync(join(folder, input), join(folder, copy), { recursive: true }),
});

function packageVersions(names: string[]): string | undefined {
  const manifests = names.map((name) => join(packageFolder(name), 'package.json'));
  if (!manifests.every((path) => existsSync(path))) return undefined;
  return manifests
    .map((path) => JSON.parse(readFileSync(path, 'utf8')) as { name: string; version: string })
    .map(({ name, version }) => `${name} ${version}`)
    .join(', ');
}

/** Makes the folder a project of its own, so that it works outside this one too. */
function install(folder: string, gulpfile: string, packages: string[]): void {
  copyFileSync(join(projectRoot, 'bench', 'gulpfiles', gulpfile), join(folder, gulpfile));
  for (const name of packages) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    rmSync(link, { force: true });
    symlinkSync(packageFolder(name), link, 'junction');
  }
}
