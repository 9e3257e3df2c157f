import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { ADD, calls, eachProject, fakePackage, remove } from '../support/each.js';
import { duringWatch, GULP, Project, until } from '../support/project.js';

const becomes = (project, text) => until(() => project.has('out/a') && project.read('out/a') === text);

describe('a watch of a task with each', () => {
  const IMPORTS = `import fs from 'fs'; import { defineTask } from 'gulp-sluice'; import helper from './helper.cjs';
import plugin from 'tiny'; export default`;
  for (const [name, start] of Object.entries({
    'gulpfile.cjs': `const fs = require('fs'), { defineTask } = require('gulp-sluice'), helper = require('./helper.cjs');
const plugin = require('tiny'); exports.default =`,
    'gulpfile.mjs': IMPORTS,
    'gulpfile.ts': IMPORTS,
  })) {
    it(`follows all that was read, also by a plugin that remembers it, with ${name}`, async () => {
      const step = `add(() => (memo ??= [read('conf/rc'), fs.readdirSync('parts'), helper, plugin].join(' ')))`;
      const project = new Project({
        [name]: `${start} defineTask({ name: 'job', src: 'in/*', dest: 'out', each: () => [${step}] }); let memo;\n${ADD}`,
        ...fakePackage('node_modules/tiny', '1'),
        'helper.cjs': 'module.exports = 1',
        'parts/x': '',
        'in/a': 'a',
      });
      await duringWatch(project, async () => {
        for (const [change, text] of [
          [{ 'conf/rc': '1' }, 'a1 x 1 1'],
          [{ 'conf/rc': '2' }, 'a2 x 1 1'],
          [{ 'parts/y': '' }, 'a2 x,y 1 1'],
          [{ 'helper.cjs': 'module.exports = 2' }, 'a2 x,y 2 1'],
          [fakePackage('node_modules/tiny', '2', '2.0.0'), 'a2 x,y 2 2'],
        ]) {
          project.write(change);
          await becomes(project, text);
        }
        remove(project, 'conf');
        await becomes(project, 'a- x,y 2 2');
      });
    });
  }

  it("converts only a saved source, and follows a style compiler's partial without a restart", async () => {
    const files = { ...fakePackage('node_modules/less', `() => require('fs').readFileSync('part')`), part: '1' };
    const project = eachProject('each: () => [add(less)]', files, `import less from 'less'; console.error('loaded');`);
    await duringWatch(project, async ({ after }) => {
      calls(project);
      await after(() => project.write({ 'in/a': 'c' }));
      assert.equal(calls(project), 'a');
      assert.doesNotMatch(await after(() => project.write({ part: '2' })), /loaded/);
      assert.deepEqual(project.tree('out'), { a: 'c2', b: 'b2' });
    });
  });

  it('misses no save that falls into a round, however often that happens', async () => {
    const files = { ...fakePackage('node_modules/less', `() => require('fs').readFileSync('part')`), part: '1' };
    const step = `add(async () => {
      const part = less();
      fs.writeFileSync('read' + part, '');
      while (!fs.existsSync('saved' + part)) await new Promise((resolve) => setTimeout(resolve, 5));
      return part;
    })`;
    const project = eachProject(`src: 'in/a', each: () => [${step}]`, files, `import less from 'less';`);
    project.write({ saved4: '' });
    const child = project.start('run --watch');
    try {
      for (const round of [1, 2, 3]) {
        await until(() => project.has(`read${round}`));
        project.write({ part: String(round + 1), [`saved${round}`]: '' });
      }
      await becomes(project, 'a4');
    } finally {
      child.kill('SIGINT');
    }
    await child.ended;
  });

  it('starts no round for a file that a step reads and then writes', async () => {
    const step = `add(() => (fs.writeFileSync('count', read('count') + '.'), ''))`;
    const project = eachProject(`src: 'in/a', each: () => [${step}]`, { count: '' });
    await duringWatch(project, async () => {
      await delay(500);
      assert.equal(project.read('count'), '.');
      project.write({ 'in/a': 'b' });
      await becomes(project, 'b');
    });
  });

  it('follows a file whose absence made a step fail', async () => {
    const project = eachProject(`each: () => [add(async () => (await import('./late.mjs')).default)]`);
    await duringWatch(project, async () => {
      project.write({ 'late.mjs': 'export default 1' });
      await becomes(project, 'a1');
    });
  });

  it("starts anew under gulp's own command", async () => {
    const before = `let memo; export default () => watch(job);`;
    const project = eachProject(`each: () => [add(() => (memo ??= read('rc')))]`, {}, before);
    const child = project.start([], { script: GULP });
    try {
      await becomes(project, 'a-');
      project.write({ rc: '1' });
      await becomes(project, 'a1');
    } finally {
      child.kill();
    }
    await child.ended;
  });

  it('warns in gulp.watch of a change that a plugin has not read, and a later run mends it', async () => {
    const before = `import gulp from 'gulp'; let memo;
export default () => gulp.watch('rc', { ignoreInitial: false }, job);`;
    const project = eachProject(`each: () => [add(() => (memo ??= read('rc')))]`, { rc: '1' }, before);
    const child = project.start('run');
    try {
      await until(() => child.errors.includes('2 converted'));
      project.write({ rc: '2' });
      await until(() => /have not read it again[^]*converted/.test(child.errors));
    } finally {
      child.kill('SIGINT');
    }
    await child.ended;
    project.sluice('run job');
    assert.equal(project.read('out/a'), 'a2');
  });
});
