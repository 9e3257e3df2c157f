import assert from 'node:assert/strict';
import fs from 'node:fs';
import { ADD, calls, converted, eachProject, fakePackage, remove } from '../support/each.js';
import { Project } from '../support/project.js';

const adding = (code, files, before) => eachProject(`each: () => [add(async () => ${code})]`, files, before);
const REQUIRE = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;

describe('a task with each finds what it depends on', () => {
  const GULPFILES = {
    'gulpfile.cjs': `const fs = require('fs'), { defineTask } = require('gulp-sluice'), helper = require('./helper.cjs');
const plugin = require('tiny'); exports.default =`,
    'gulpfile.mjs': `import fs from 'fs'; import { defineTask } from 'gulp-sluice'; import helper from './helper.cjs';
import plugin from 'tiny'; export default`,
  };
  GULPFILES['gulpfile.ts'] = GULPFILES['gulpfile.mjs'];

  for (const [command, name] of [
    ...Object.keys(GULPFILES).map((name) => ['sluice', name]),
    ['gulp', 'gulpfile.cjs'],
    ['gulp', 'gulpfile.mjs'],
  ]) {
    it(`under ${command}, with ${name}`, () => {
      const step = `add(() => [read('part'), helper, plugin, process.env.MODE, process.argv.includes('--min')].join())`;
      const task = `defineTask({ name: 'job', src: 'in/*', dest: 'out', each: () => [${step}] });`;
      const project = new Project({
        [name]: `${GULPFILES[name]} ${task}\n${ADD}`,
        ...fakePackage('node_modules/tiny', '1'),
        'helper.cjs': 'module.exports = 1',
        'in/a': 'a',
      });
      function run(env, args = []) {
        project[command](command === 'gulp' ? ['job', ...args] : ['run', '--', ...args], { env });
        return calls(project) && project.read('out/a');
      }
      assert.equal(run(), 'a-,1,1,,false');
      fs.utimesSync(project.path(name), 1, 1);
      fs.utimesSync(project.path('in/a'), 1, 1);
      assert.equal(run({ UNRELATED: '1' }), '');
      project.write({ part: 'p' });
      assert.equal(run(), 'ap,1,1,,false');
      project.write({ 'helper.cjs': 'module.exports = 2' });
      assert.equal(run(), 'ap,2,1,,false');
      project.write(fakePackage('node_modules/tiny', '2'));
      assert.equal(run(), 'ap,2,2,,false');
      assert.equal(run({ MODE: 'm' }), 'ap,2,2,m,false');
      assert.equal(run({ MODE: 'm' }, ['--min']), 'ap,2,2,m,true');
    });
  }

  // Node's versions read these in different ways.
  for (const [how, before] of [
    ['require', ''],
    ['import', 'await 0;'],
  ]) {
    it(`follows the ES modules of a gulpfile that is loaded by ${how}`, () => {
      const files = { 'early.mjs': 'export default 1', 'late.mjs': 'export default 1' };
      const code = `early + '' + (await import('./late.mjs')).default`;
      const project = adding(code, files, `import early from './early.mjs'; ${before}`);
      assert.deepEqual([converted(project), converted(project)], ['ab', '']);
      for (const name of Object.keys(files)) {
        project.write({ [name]: 'export default 2' });
        assert.equal(project.explain()['in/a'], `${name} changed`);
      }
      assert.equal(project.read('out/a'), 'a22');
    });
  }

  it('names a file that appears, changes or goes, a listed folder, a variable and a version', () => {
    const files = { 'parts/1': '', ...fakePackage('node_modules/tiny', '1') };
    const project = adding(`read('rc') + fs.readdirSync('parts') + process.env.MODE`, files, `import 'tiny';`);
    const why = (options) => project.explain('run', options)['in/a'];
    project.sluice('run');
    project.write({ rc: '1' });
    assert.equal(why(), 'rc has appeared');
    project.write({ rc: '2' });
    assert.equal(why(), 'rc changed');
    remove(project, 'rc');
    assert.equal(why(), 'rc is gone');
    project.write({ 'parts/2': '' });
    assert.equal(why(), 'the list of files in parts changed');
    project.write(fakePackage('node_modules/tiny', '1', '1.0.1'));
    assert.equal(why(), 'node_modules/tiny/package.json changed');
    assert.equal(why({ env: { MODE: 'm' } }), 'the variable MODE changed');
    assert.equal(project.read('out/a'), 'a-1,2m');
  });

  for (const [how, code, file] of [
    ['require', `require('./late')`, 'late.js'],
    ['require of a package', `require('late')`, 'node_modules/late/index.js'],
    ['import', `(await import('./late.cjs')).default`, 'late.cjs'],
    ['import of a package', `(await import('late')).default`, 'node_modules/late/index.js'],
  ]) {
    it(`follows a failed ${how}`, () => {
      const project = adding(`{ try { return ${code}; } catch { return '-'; } }`, {}, REQUIRE);
      project.sluice('run');
      for (const value of [1, 2]) {
        project.write({ [file]: `module.exports = ${value}` });
        project.sluice('run');
        assert.equal(project.read('out/a'), `a${value}`);
      }
    });
  }

  it('follows a link to another version of a package, though the old one stays', () => {
    const folder = (version) => `node_modules/.pnpm/tiny@${version}/node_modules/tiny`;
    const files = { ...fakePackage(folder(1), '1'), ...fakePackage(folder(2), '2') };
    const project = adding('tiny', files, `import tiny from 'tiny';`);
    for (const version of [1, 2]) {
      fs.rmSync(project.path('node_modules/tiny'), { force: true });
      fs.symlinkSync(project.path(folder(version)), project.path('node_modules/tiny'), 'junction');
      project.sluice('run');
      assert.equal(project.read('out/a'), `a${version}`);
    }
  });

  it('follows a test of whether a variable is set', () => {
    const project = adding(`Object.hasOwn(process.env, 'MODE')`);
    project.sluice('run');
    project.sluice('run', { env: { MODE: '' } });
    assert.equal(project.read('out/a'), 'atrue');
  });

  it("counts the tasks' names only if the arguments were read, also through an import", () => {
    const project = adding(`argv.includes('job')`, {}, `import { argv } from 'node:process';`);
    project.sluice('run');
    project.sluice('run job');
    assert.equal(project.read('out/a'), 'atrue');
    const other = adding('process.env.MODE', {}, `import process from 'node:process';`);
    assert.deepEqual([converted(other), converted(other, 'run job')], ['ab', '']);
  });

  for (const command of ['sluice', 'gulp']) {
    it(`follows an earlier function task, and restores after one that cleans, under ${command}`, () => {
      const before = `import gulp from 'gulp';
let mode = '-';
const set = async () => (mode = read('mode'));
const clean = () => fs.promises.rm('out', { recursive: true, force: true });
export const release = (done) => gulp.series(clean, set, job)(done);`;
      const project = adding('mode', { mode: '1' }, before);
      const run = (task) => (project[command](command === 'gulp' ? task : `run ${task}`), calls(project));
      assert.deepEqual([run('job'), run('release'), run('release')], ['ab', 'ab', '']);
      assert.equal(project.read('out/a'), 'a1');
      project.write({ mode: '2' });
      assert.deepEqual([run('release'), project.read('out/a')], ['ab', 'a2']);
      assert.deepEqual([run('job'), project.read('out/a')], ['', 'a-']);
    });
  }

  it('counts what a plugin read for an earlier task, and remembers', () => {
    const before = `let memo; const remembered = () => (memo ??= read('rc'));
const first = defineTask({ name: 'first', src: 'in/a', dest: 'mid', each: () => [add(remembered)] });`;
    const project = eachProject('needs: [first], each: () => [add(remembered)]', { rc: '1' }, before);
    project.sluice('run');
    project.write({ rc: '2' });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { a: 'a2', b: 'b2' });
  });

  describe('when in doubt', () => {
    for (const [what, code] of [
      ['another process', `require('child_process').execSync('echo')`],
      ['another thread', `new (require('worker_threads').Worker)('', { eval: true }).threadId`],
      ['a native addon', `{ try { process.dlopen({}, 'addon.node'); } catch { return ''; } }`],
    ]) {
      it(`converts if a step uses ${what}`, () => {
        const project = adding(code, {}, REQUIRE);
        project.sluice('run');
        assert.match(project.explain()['in/a'], new RegExp(`uses ${what}`));
        assert.equal(calls(project), 'aabb');
      });
    }

    for (const field of [`inputs: 'rc'`, `cacheKey: read('rc')`]) {
      it(`trusts ${field}`, () => {
        const each = `each: () => [add(() => require('child_process').execSync('cat rc'))]`;
        const project = eachProject(`${field}, ${each}`, { rc: '1' }, REQUIRE);
        assert.deepEqual([converted(project), converted(project)], ['ab', '']);
        project.write({ rc: '2' });
        assert.equal(converted(project), 'ab');
      });
    }

    it('converts in a plain script', () => {
      const project = adding(`read('rc')`, { 'build.mjs': `import job from './gulpfile.mjs'; await job();` });
      for (const rc of ['1', '2']) {
        project.write({ rc });
        project.run(process.execPath, ['build.mjs']);
        assert.equal(project.read('out/a'), `a${rc}`);
      }
    });
  });
});
