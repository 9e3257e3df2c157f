import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { calls, converted, eachProject, remove } from '../support/each.js';
import { BIN, Project, ROOT } from '../support/project.js';

const KILL = fileURLToPath(new URL('../run/model/kill.cjs', import.meta.url));
const withSide = (files) => eachProject(`each: () => [add(() => read('side'))]`, { side: '1', ...files });
const outputs = (side) => ({ a: `a${side}`, b: `b${side}` });

/** A checkout with packages of its own. */
function copyOf(project, folder = '.') {
  const files = Object.entries(project.tree()).filter(([name]) => !/^(out|\.sluice)\//.test(name));
  const copy = new Project(Object.fromEntries(files), new Project().path(folder));
  fs.mkdirSync(copy.path('node_modules'));
  fs.symlinkSync(ROOT, copy.path('node_modules/gulp-sluice'), 'junction');
  return copy;
}

describe('stored results', () => {
  it('serve a deleted output and an earlier state of a source or a dependency', () => {
    const project = withSide();
    project.sluice('run');
    project.write({ 'in/a': 'new' });
    remove(project, 'out/b');
    assert.match(project.sluice('run').stderr, /1 converted, 1 restored/);
    project.write({ side: '2' });
    project.sluice('run');
    project.write({ side: '1', 'in/a': 'a' });
    assert.match(project.sluice('run').stderr, /2 restored/);
    assert.deepEqual(project.tree('out'), outputs(1));
  });

  it('serve a copy at any depth, unless a file above it makes a difference', () => {
    const before = `import path from 'node:path';
const findUp = (at) => read(path.join(at, 'uprc')) + (at === path.dirname(at) ? '' : findUp(path.dirname(at)));`;
    const project = eachProject(`each: () => [add(() => findUp(process.cwd()).replaceAll('-', ''))]`, {}, before);
    const args = ['run', '--cache-dir', new Project().folder];
    assert.equal(converted(copyOf(project), args), 'ab');
    for (const copy of [copyOf(project), copyOf(project, 'x/y')])
      assert.deepEqual([converted(copy, args), copy.tree('out')], ['', outputs('')]);
    const deep = copyOf(project, '1/2/3/4/5/6/7/8/9');
    deep.write({ [`${'../'.repeat(9)}uprc`]: '!' });
    deep.sluice(args);
    assert.deepEqual(deep.tree('out'), outputs('!'));
  });

  it('hold no secret and no path of the project', () => {
    const step = `(file) => { file.data = { from: file.path, has: Boolean(process.env.TOKEN + read('side')) }; }`;
    const project = eachProject(`each: () => [${step}], steps: () => [() => {}]`);
    project.sluice('run -- --key=hush-flag', { env: { TOKEN: 'hush-variable' } });
    const stored = JSON.stringify(project.tree('.sluice'));
    assert.match(stored, /TOKEN/);
    assert.ok(!stored.includes('hush') && !stored.includes(project.folder));
  });

  it('are a miss when damaged or mixed up', () => {
    const project = withSide();
    converted(project);
    const stored = Object.keys(project.tree('.sluice/cache')).map((name) => `.sluice/cache/${name}`);
    const [one, other] = stored.filter((name) => !/dependencies$|sizes$/.test(name));
    for (const damage of [
      () => project.write({ [one]: project.read(other, null), [other]: project.read(one, null) }),
      () => stored.forEach((name) => fs.truncateSync(project.path(name), 30)),
    ]) {
      damage();
      remove(project, 'out');
      assert.deepEqual([converted(project), project.tree('out')], ['ab', outputs(1)]);
    }
  });

  it('stay within --cache-size, and the least recently used go', () => {
    const project = withSide();
    const big = (letter) => ({ 'in/a': letter.repeat(40_000) });
    const run = (letter) => (project.write(big(letter)), converted(project, 'run --cache-size 110kb'));
    assert.deepEqual([...'xyxzxy'].map(run), ['ab', 'a', '', 'a', '', 'a']);
    assert.ok(Object.values(project.tree('.sluice/cache')).join('').length < 112_000);
  });

  it('are done without on a full disk', () => {
    const full = `const fs = require('fs'), { writeFileSync } = fs;
fs.writeFileSync = (file, data, ...rest) => {
  if (!String(file).includes('pending')) return writeFileSync(file, data, ...rest);
  writeFileSync(file, data.subarray(0, 25));
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC', syscall: 'write' });
};`;
    const project = withSide({ 'full.cjs': full });
    const { status, stderr } = project.run(process.execPath, ['-r', './full.cjs', BIN, 'run']);
    assert.deepEqual([status, project.tree('out'), calls(project)], [0, outputs(1), 'ab']);
    assert.match(stderr, /results are not stored/);
    remove(project, 'out');
    assert.deepEqual([converted(project), project.tree('out')], ['ab', outputs(1)]);
  });

  it('are right after a killed run', () => {
    const project = withSide();
    project.sluice('run');
    for (const at of [5, 10, 15]) {
      project.write({ side: `killed ${at}` });
      assert.equal(project.run(process.execPath, ['-r', KILL, BIN, 'run'], { env: { KILL_AT: at } }).signal, 'SIGKILL');
      project.write({ side: '1' });
      project.sluice('run');
      assert.deepEqual(project.tree('out'), outputs(1));
    }
  });

  it('may be shared by runs at the same time', async () => {
    const args = ['run', '--cache-dir', new Project().folder];
    const sides = ['1', '1', '2'];
    const projects = sides.map((side) => withSide({ side }));
    assert.deepEqual(await Promise.all(projects.map((project) => project.start(args).ended)), [0, 0, 0]);
    for (const side of ['1', '2']) {
      const copy = withSide({ side });
      assert.deepEqual([converted(copy, args), copy.tree('out')], ['', outputs(side)]);
    }
  });
});
