import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { runTasks } from '#dist/src/tasks/graph.js';
import { BIN, Project } from '../../support/project.js';
import { CHANGES, firstSettings, sourcesIn } from './changes.js';
import { cleanBuild, defineTasks, TASKS } from './tasks.js';

const KILL = fileURLToPath(new URL('kill.cjs', import.meta.url));
const GULPFILE = `import { defineTask } from 'gulp-sluice';
import { defineTasks } from '${new URL('tasks.js', import.meta.url)}';
export default defineTask({ name: 'all', needs: Object.values(defineTasks(JSON.parse(process.env.SETTINGS))) });`;

/** A project on disk that is changed and built at random, and compared with the model. It must be the working folder. */
export class Simulation {
  project = new Project({ 'gulpfile.mjs': GULPFILE });
  /** What has happened, for the message of a failure. */
  log = [];
  #settings = firstSettings();
  #past = [{}];
  #serial = 1000;
  #random;

  constructor(seed) {
    this.#random = Math.imul(seed, 0x9e3779b1) || 1;
    for (let count = 0; count < 15; count++) this.#change('write');
  }

  /** Some changes, maybe a run that does only a part of the work, and then a whole build. */
  async step() {
    this.#changeSome();
    const chance = this.#below(100);
    if (chance < 20) {
      const expected = sourcesIn(this.#expected());
      await (chance < 8 ? this.#kill() : this.#runPart());
      assert.deepEqual(sourcesIn(this.#expected()), expected, 'a part of a build has harmed the sources');
      if (this.#below(3) > 0) this.#changeSome();
    }
    const expected = this.#expected();
    await (this.#below(6) === 0 ? this.#buildInShards() : this.#run());
    assert.deepEqual(this.#tree(), expected);
  }

  /** Xorshift. */
  #below(limit) {
    for (const shift of [13, -17, 5]) this.#random ^= shift > 0 ? this.#random << shift : this.#random >>> -shift;
    return (this.#random >>> 0) % limit;
  }

  #pick = (choices) => choices[this.#below(choices.length)];

  #tree() {
    const tree = {};
    for (const [name, text] of Object.entries(this.project.tree()))
      if (name !== 'gulpfile.mjs' && !name.startsWith('.sluice/'))
        tree[name] = { text, mode: fs.statSync(this.project.path(name)).mode & 0o777 };
    return tree;
  }

  /** Without the temporary files of a killed run. */
  #sources() {
    return Object.fromEntries(Object.entries(sourcesIn(this.#tree())).filter(([name]) => !name.endsWith('.tmp')));
  }

  #expected() {
    return cleanBuild(this.#sources(), this.#settings);
  }

  #changeSome() {
    for (let count = this.#below(4); count >= 0; count--) this.#change(this.#pick(['write', ...Object.keys(CHANGES)]));
    const outputs = Object.keys(this.#below(8) === 0 ? this.#tree() : {}).filter((name) => name.startsWith('site/'));
    if (outputs.length === 0) return;
    const output = this.#pick(outputs);
    this.log.push(`delete ${output}`);
    fs.rmSync(this.project.path(output));
  }

  #change(kind) {
    const before = this.#sources();
    const [sources, settings] = structuredClone([before, this.#settings]);
    const file = this.#pick(Object.keys(sources));
    const context = { sources, settings, file, past: this.#past, pick: this.#pick, serial: this.#serial++ };
    const description = CHANGES[file ? kind : 'write'](context);
    if (!cleanBuild(sources, settings)) return;
    this.log.push(`${kind} ${description}`);
    this.#past = [...this.#past.slice(-30), before];

    for (const name of Object.keys(before)) if (!sources[name]) fs.rmSync(this.project.path(name));
    for (const [name, { text, mode }] of Object.entries(sources)) {
      if (isDeepStrictEqual(before[name], sources[name])) continue;
      if (!before[name]) this.#clearWay(name);
      if (before[name]?.text !== text) this.project.write({ [name]: text });
      fs.chmodSync(this.project.path(name), mode);
    }
    const hasMoved = TASKS.some(({ name }) => settings[name].dest !== this.#settings[name].dest);
    this.#settings = settings;
    if (hasMoved) this.#clean();
  }

  #clearWay(name) {
    if (this.project.has(name)) fs.rmSync(this.project.path(name), { recursive: true });
  }

  get #env() {
    return { SETTINGS: JSON.stringify(this.#settings) };
  }

  /** No run removes what lies in a former `dest`. */
  #clean() {
    this.log.push('sluice clean');
    const sources = this.#sources();
    this.project.sluice('clean', { env: this.#env });
    const left = Object.entries(this.#tree()).filter(([name]) => !name.endsWith('.tmp'));
    assert.deepEqual(Object.fromEntries(left), sources);
  }

  #kill() {
    const at = 1 + this.#below(120);
    const env = { ...this.#env, KILL_AT: at };
    const args = ['--require', KILL, BIN, 'run', '--jobs', '1'];
    const { status, signal, stderr } = this.project.run(process.execPath, args, { env });
    this.log.push(signal ? `sluice run, killed at call ${at}` : 'sluice run');
    assert.ok(signal === 'SIGKILL' || status === 0, stderr);
  }

  /** One task, or one shard of it, after its needs. */
  #runPart() {
    const { name, kind } = this.#pick(TASKS);
    const count = 2 + this.#below(2);
    return this.#run(
      name,
      kind.canShard && this.#below(3) > 0 ? { shard: { index: 1 + this.#below(count), count } } : {},
    );
  }

  async #buildInShards() {
    for (const { name, kind } of TASKS) {
      const count = kind.canShard ? 1 + this.#below(3) : 1;
      const first = this.#below(count);
      for (let turn = 0; turn < count; turn++)
        await this.#run(name, {
          only: true,
          shard: count > 1 ? { index: 1 + ((first + turn) % count), count } : undefined,
        });
    }
  }

  async #run(name, options = {}) {
    this.log.push(`run ${name ? `${name} ${JSON.stringify(options)}` : 'all'}`);
    // A process keeps the state in memory, as for a watch, unless the files look new.
    if (this.#below(3) > 0) this.#touchState();
    const tasks = defineTasks(this.#settings);
    const warnings = [];
    const reporter = { warning: ({ message }) => warnings.push(message) };
    await runTasks(name ? [tasks[name]] : Object.values(tasks), { jobs: 1, reporter, ...options });
    assert.deepEqual(warnings, []);
  }

  #touchState() {
    const folder = this.project.path('.sluice');
    for (const name of fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [])
      if (name.endsWith('.json')) fs.utimesSync(path.join(folder, name), new Date(), new Date());
  }
}
