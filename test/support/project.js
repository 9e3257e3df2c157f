import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { linkPackages } from './link-packages.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = path.join(ROOT, 'dist/bundle/sluice.cjs');
export const GULP = path.join(ROOT, 'node_modules/gulp/bin/gulp.js');

/** Only what hangs should run into this, however busy the machine is. */
const PATIENCE = 200_000;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'sluice-test-')));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  fs.rmSync(scratch, { recursive: true, force: true });
});

// One level above every project, where Node finds them and no glob does. Wine cannot make links, so its script does.
if (!process.env.WINEPREFIX || process.platform !== 'win32') linkPackages(ROOT, scratch);

// Extra certificates double the time that Node takes to start.
const environment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NO_COLOR: '1' };

/** A folder of its own with some files, in which real commands run. */
export class Project {
  constructor(files = {}, folder = fs.mkdtempSync(path.join(scratch, 'project-'))) {
    this.folder = folder;
    this.write(files);
  }

  path(name = '.') {
    return path.join(this.folder, name);
  }

  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), contents);
    }
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding);
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  /** The text of every file below a folder, hidden ones too, by relative path. */
  tree(folder = '.') {
    if (!this.has(folder)) return {};
    const names = fs.readdirSync(this.path(folder), { recursive: true }).sort();
    const files = names.filter((name) => fs.statSync(this.path(path.join(folder, name))).isFile());
    return Object.fromEntries(
      files.map((name) => [name.replaceAll(path.sep, '/'), this.read(path.join(folder, name))]),
    );
  }

  run(program, args, { env, ...options } = {}) {
    const settings = { cwd: this.folder, encoding: 'utf8', input: '', timeout: PATIENCE, maxBuffer: 1 << 28 };
    const result = spawnSync(program, args, { ...settings, env: { ...environment, ...env }, ...options });
    if (result.error && result.error.code !== 'EPIPE') throw result.error;
    return result;
  }

  /** Runs the command to its end, and checks the exit code (default 0) and that no stack trace shows. */
  sluice(args, { exit = 0, ...options } = {}) {
    const result = this.run(process.execPath, [BIN, ...words(args)], options);
    assert.equal(result.status, exit, `exit code ${result.status}: ${result.stderr}`);
    if (!words(args).includes('--verbose')) assert.doesNotMatch(String(result.stderr), /\n {4}at /);
    return result;
  }

  /** Runs gulp itself to its end, and checks the exit code (default 0). */
  gulp(args, { exit = 0, ...options } = {}) {
    const result = this.run(process.execPath, [GULP, ...words(args)], options);
    assert.equal(result.status, exit, `exit code ${result.status}: ${result.stderr}`);
    return result;
  }

  /** A bash script in which `sluice` is the command. */
  shell(script, options) {
    return this.run('bash', ['-c', `sluice() { "${process.execPath}" "${BIN}" "$@"; }\n${script}`], options);
  }

  /** Runs the command with --explain. Returns the reason for each file that it converted or removed. */
  explain(args = 'run', options) {
    const { stderr } = this.sluice([...words(args), '--explain'], options);
    return Object.fromEntries(
      Array.from(stderr.matchAll(/^\S+ {2}(\S+): (.*)$/gm), ([, file, reason]) => [file, reason]),
    );
  }

  /** What the command shows on a terminal, through util-linux's `script`. */
  onTerminal(args) {
    const [program, ...rest] = inTerminal(args);
    return this.run(program, rest, { env: { TERM: 'xterm' } }).stdout;
  }

  /** Starts the command, `through` another if given. The child gathers `output` and `errors`, and `ended` gives its exit code or signal. */
  start(args, { onTerminal = false, through = [], script = BIN } = {}) {
    const [program, ...rest] = onTerminal ? inTerminal(args) : [...through, process.execPath, script, ...words(args)];
    const child = spawn(program, rest, { cwd: this.folder, env: { ...environment, TERM: 'xterm' } });
    children.add(child);
    Object.assign(child, {
      output: '',
      errors: '',
      ended: once(child, 'close').then(([code, signal]) => code ?? signal),
    });
    child.stdout.on('data', (chunk) => (child.output += chunk));
    child.stderr.on('data', (chunk) => (child.errors += chunk));
    child.stdin.on('error', () => {});
    return child;
  }
}

const inTerminal = (args) => ['script', '-qec', `"${process.execPath}" "${BIN}" ${args}`, '/dev/null'];
const words = (args) => (typeof args === 'string' ? args.split(' ') : args);

/** A gulpfile with everything of ours in scope. */
export const gulpfile = (code) => ({
  'gulpfile.mjs': `import fs from 'node:fs';
import * as sluice from 'gulp-sluice';
Object.assign(globalThis, sluice);
${code}`,
});

/** A gulpfile with one task, `job`, which takes `in` to `out` unless the fields say otherwise. */
export const oneTask = (fields, before = '') =>
  gulpfile(`import { objectTransform } from 'through2';
${before}
export default defineTask({ name: 'job', src: 'in/**', dest: 'out', ${fields} });`);

export function manyFiles(count, name, contents) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), contents(index)]));
}

/** Waits for something that has to happen. */
export async function until(condition) {
  const deadline = performance.now() + PATIENCE;
  while (!(await condition())) {
    assert.ok(performance.now() < deadline, `never happened: ${condition}`);
    await delay(5);
  }
}

/** Runs a story while a watch is on. `after(change)` makes a change and waits for the round that it starts. */
export async function duringWatch(project, story, { args = 'run --watch', ...options } = {}) {
  const child = project.start(args, options);
  const rounds = () => child.errors.split('watching for changes').length - 1;
  async function after(change) {
    const [before, length] = [rounds(), child.errors.length];
    change();
    await until(() => rounds() > before || child.exitCode !== null);
    return child.errors.slice(length);
  }
  try {
    await story({ first: await after(() => {}), after });
  } finally {
    child.kill('SIGINT');
  }
  assert.equal(await child.ended, 130, child.errors);
}
