import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { gulpfile, oneTask, Project, until } from '../support/project.js';

const UPPER = 'steps: () => [uppercase()]';

describe('a watch', () => {
  let child;
  const rounds = () => child.errors.split('watching for changes').length - 1;

  async function watching(files, args = 'run --watch') {
    const project = new Project(files);
    child = project.start(args);
    await until(() => rounds() > 0);
    return Object.assign(project, {
      gets: (name, text) => until(() => project.has(name) && project.read(name) === text),
    });
  }

  afterEach(async () => {
    child?.kill('SIGINT');
    if (child) assert.equal(await child.ended, 130);
    child = undefined;
  });

  it('survives a broken save, converts the others meanwhile, and takes the good one', async () => {
    const project = await watching({
      ...oneTask("steps: () => [dates({ to: 'yyyy' })]"),
      'in/a.json': '{"timestamp":0}',
    });
    project.write({ 'in/a.json': '{"timestamp":' });
    await until(() => /in\/a\.json:1:/.test(child.errors));
    project.write({ 'in/b.json': '{"timestamp":0}' });
    await project.gets('out/b.json', '{"timestamp":"1970"}');
    project.write({ 'in/a.json': '{"timestamp":1600000000}' });
    await project.gets('out/a.json', '{"timestamp":"2020"}');
  });

  it('follows saves by rename, deletions, and the target of a symlink', async () => {
    const project = await watching({ ...oneTask(UPPER), 'in/a': 'a', 'in/b': 'b', 'far/c': 'c' });
    for (const text of ['one', 'two']) {
      project.write({ 'in/.a.swp': text });
      fs.renameSync(project.path('in/.a.swp'), project.path('in/a'));
      await project.gets('out/a', text.toUpperCase());
    }
    fs.rmSync(project.path('in/b'));
    await until(() => !project.has('out/b'));
    fs.symlinkSync('../far/c', project.path('in/c'));
    await project.gets('out/c', 'C');
    project.write({ 'far/c': 'd' });
    await project.gets('out/c', 'D');
  });

  it('follows folders that are made, moved, and removed and made again', async () => {
    const project = await watching({ ...oneTask(UPPER), 'in/a': 'a' });
    for (const [script, name, text] of [
      ['mkdir -p in/x/y && printf b > in/x/y/b', 'x/y/b', 'B'],
      ['mv in/x in/z', 'z/y/b', 'B'],
      ['printf c > in/z/y/b', 'z/y/b', 'C'],
      ['rm -r in && mkdir in && printf d > in/d', 'd', 'D'],
      ['printf e > in/d', 'd', 'E'],
    ]) {
      project.shell(script);
      await project.gets(`out/${name}`, text);
    }
    assert.deepEqual(project.tree('out'), { d: 'E' });
  });

  it('survives a link that leads in a circle, and a folder that becomes a file', async () => {
    const project = await watching({ ...oneTask(UPPER), 'in/x/a': 'a' });
    child.kill('SIGSTOP');
    project.shell('ln -s loop in/loop && rm -r in/x && printf b > in/x');
    child.kill('SIGCONT');
    await until(() => fs.statSync(project.path('out/x'), { throwIfNoEntry: false })?.isFile());
    assert.deepEqual(project.tree('out'), { x: 'B' });
  });

  it('runs a series that starts by cleaning whole, and once for each change', async () => {
    const project = await watching({
      ...gulpfile(`import gulp from 'gulp';
        const copy = (name, src, needs) => defineTask({ name, src: src + '/*', dest: 'out/' + name, needs });
        const clean = async () => fs.rmSync('out', { recursive: true, force: true });
        export default gulp.series(clean, copy('one', 'a', [copy('need', 'b')]), copy('two', 'out/one'));`),
      ...{ 'a/x': '1', 'b/x': 'b' },
    });
    project.write({ 'a/x': '2' });
    await until(() => rounds() > 1);
    await delay(300);
    assert.deepEqual([rounds(), project.tree('out')], [2, { 'need/x': 'b', 'one/x': '2', 'two/x': '2' }]);
  });

  it('watches the needs of a task that was already running', () => {
    const project = new Project({
      ...gulpfile(`const stop = new AbortController();
        const job = defineTask({ name: 'job', src: 'in/*', dest: 'out' });
        const all = defineTask({ name: 'all', needs: [job], run: async () => fs.readFileSync('out/a', 'utf8') === '2' && stop.abort() });
        await Promise.all([all().then(() => fs.writeFileSync('in/a', '2')), watch(all, { signal: stop.signal })]);`),
      'in/a': '1',
    });
    assert.deepEqual([project.run(process.execPath, ['gulpfile.mjs']).status, project.read('out/a')], [0, '2']);
  });

  it('converts a saved file first, and still sees what no event has told of', async () => {
    const project = await watching(
      { ...oneTask(UPPER), 'in/a': 'a', 'in/b': 'b', 'in/c': 'c' },
      'run --watch --explain',
    );
    const before = child.errors.length;
    project.shell('rm out/a; printf x > in/.swap; mv in/.swap in/c');
    await until(() => rounds() > 1);
    assert.match(
      child.errors.slice(before),
      /in\/c: its content changed\n.*in\/a: .*missing\n.*2 converted, 1 unchanged/,
    );
    assert.deepEqual(project.tree('out'), { a: 'A', b: 'B', c: 'X' });
  });

  it('writes nothing ahead of a clash', async () => {
    const project = await watching({ ...oneTask('steps: () => [markdown()]'), 'in/a.md': 'a' });
    child.kill('SIGSTOP');
    project.write({ 'in/a.md': 'b', 'in/a.markdown': 'c' });
    child.kill('SIGCONT');
    await until(() => /is also that of/.test(child.errors));
    assert.equal(project.read('out/a.html'), '<p>a</p>\n');
  });

  it('takes up what another run has stored between two rounds', async () => {
    const project = await watching({
      ...oneTask("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]"),
      'in/a': 'a',
    });
    child.kill('SIGSTOP');
    project.write({ 'in/a': 'ba' });
    project.sluice('run');
    child.kill('SIGCONT');
    await until(() => rounds() > 1);
    assert.equal(project.read('in/a'), 'baa');
  });

  it('loses no change that is made during a run', async () => {
    const steps = "steps: () => [replace('first', () => (fs.writeFileSync('in/a', 'second'), 'done'))], cacheKey: 1";
    await (await watching({ ...oneTask(steps), 'in/a': 'first' })).gets('out/a', 'second');
  });

  for (const [where, fields, output] of [
    ['in a dest inside the watched folder', "dest: 'in/out'", 'in/out/a'],
    ['in place', 'dest: undefined, inPlace: true', 'in/a'],
  ]) {
    it(`ignores its own outputs ${where}`, async () => {
      const project = await watching({ ...oneTask(`${fields}, steps: () => [replace('a', () => 'aa')]`), 'in/a': 'a' });
      project.write({ 'in/a': 'ba' });
      await project.gets(output, 'baa');
      await until(() => rounds() > 1);
      await delay(300);
      assert.deepEqual([rounds(), project.read(output)], [2, 'baa']);
    });
  }

  it('reruns only what a change affects, and what needs that', async () => {
    const project = await watching({
      ...gulpfile(`
        const copy = (name, src, needs) => defineTask({ name, src: src + '/*', dest: name, needs, inputs: 'conf' });
        const setup = async () => console.log('setup');
        const left = copy('left', 'a', [setup]);
        export default defineTask({ name: 'all', needs: [copy('after', 'left', [left]), copy('right', 'b')], run: async () => console.log('all') });`),
      ...{ 'a/x': '1', 'b/x': '1', conf: '' },
    });
    const before = child.errors.length;
    project.write({ 'a/x': '2' });
    await project.gets('after/x', '2');
    await until(() => rounds() > 1);
    await delay(300);
    assert.deepEqual(
      [child.errors.slice(before).match(/^\w+/gm), child.output],
      [['left', 'after', 'all', 'watching'], 'setup\nall\nall\n'],
    );
    project.write({ conf: 'new' });
    await until(() => /right {2}1 converted/.test(child.errors.slice(before)));
  });

  for (const name of ['gulpfile.mjs', 'gulpfile.ts']) {
    it(`picks up a changed ${name}, also after a broken one`, async () => {
      const code = (fields) => ({ [name]: oneTask(fields)['gulpfile.mjs'] });
      const project = await watching({ ...code(UPPER), 'in/a': 'a' });
      project.write(code('((('));
      await until(() => child.errors.includes(name));
      project.write(code("steps: () => [replace('a', 'b')]"));
      await project.gets('out/a', 'b');
    });
  }

  it('works for a one-off command, with no state on disk', async () => {
    const project = await watching({ 'docs/a.md': 'a', 'docs/b.md': 'b' }, 'markdown docs -o docs/site --watch');
    project.write({ 'docs/new/c.md': 'c' });
    await project.gets('docs/site/new/c.html', '<p>c</p>\n');
    await until(() => /1 converted, 2 unchanged/.test(child.errors));
    assert.ok(!project.has('.sluice'));
  });

  it('is a function too, which a signal ends', () => {
    const project = new Project({
      ...gulpfile(`const stop = new AbortController();
        const job = defineTask({ name: 'job', src: 'in/*', dest: 'out' });
        const next = async () => (fs.readFileSync('out/a', 'utf8') === '1' ? fs.writeFileSync('in/a', '2') : stop.abort());
        await watch(defineTask({ name: 'then', needs: [job], run: next }), { signal: stop.signal });`),
      'in/a': '1',
    });
    assert.deepEqual([project.run(process.execPath, ['gulpfile.mjs']).status, project.read('out/a')], [0, '2']);
  });
});
