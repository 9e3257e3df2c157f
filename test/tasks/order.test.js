import assert from 'node:assert/strict';
import fs from 'node:fs';
import { duringWatch, gulpfile, Project, until } from '../support/project.js';

const CLASH = /its output, out\/a, is also that of/;
const FILES = { 'one/a': 'one', 'two/a': 'two' };

const tasks = ({ one = '', two = '', all = "defineTask({ name: 'default', needs: [one, two] })" } = {}) =>
  gulpfile(`import gulp from 'gulp';
export const one = defineTask({ name: 'one', src: 'one/*', dest: 'out', ${one} });
export const two = defineTask({ name: 'two', src: 'two/*', dest: 'out', ${two} });
export default ${all};`);

describe('two tasks that write one path', () => {
  it('are refused by gulp too', () => {
    const project = new Project({ ...tasks({ all: 'gulp.parallel(one, two)' }), ...FILES });
    assert.match(project.gulp('default', { exit: 1 }).stderr, CLASH);
    assert.match(project.sluice('run', { exit: 2 }).stderr, CLASH);
  });

  it('are refused from one source', () => {
    const project = new Project({ ...tasks({ two: "src: 'one/*', steps: () => [uppercase()]" }), ...FILES });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /out\/a.*tasks (one and two|two and one)/);
  });

  it('are refused when one is unchanged, and the later of separate runs takes the path over', () => {
    const project = new Project({ ...tasks(), ...FILES });
    for (const name of ['one', 'two', 'one', 'two']) {
      assert.doesNotMatch(project.sluice(`run ${name}`).stderr, /warning/);
      assert.equal(project.read('out/a'), name);
    }
    assert.match(project.sluice('run --check', { exit: 2 }).stderr, CLASH);
    assert.match(project.sluice('run', { exit: 2 }).stderr, CLASH);
  });

  for (const [how, fields] of Object.entries({
    needs: { two: 'needs: [one]' },
    'a series': { all: 'gulp.series(one, two)' },
  })) {
    it(`leave the later one's result when ordered by ${how}`, () => {
      const project = new Project({ ...tasks(fields), ...FILES });
      for (const run of [() => project.sluice('run'), () => project.gulp('default'), () => project.sluice('run')]) {
        assert.doesNotMatch(run().stderr, /warning/i);
        assert.equal(project.read('out/a'), 'two');
      }
      if (fields.two) project.sluice('run --check');
      fs.renameSync(project.path('two/a'), project.path('two/b'));
      project.sluice('run');
      assert.deepEqual(project.tree('out'), { a: 'one', b: 'two' });
    });

    it(`keep that order in a watch, by ${how}`, () => {
      const project = new Project({ ...tasks(fields), ...FILES, 'two/b': 'b' });
      return duringWatch(project, async ({ after }) => {
        assert.doesNotMatch(await after(() => project.write({ 'one/a': 'new' })), /warning|also/);
        assert.equal(project.read('out/a'), 'two');
        fs.rmSync(project.path('two/a'));
        await until(() => project.read('out/a') === 'new');
        assert.deepEqual(project.tree('out'), { a: 'new', b: 'b' });
      });
    });
  }

  it('are refused in a watch until the clash is gone', () => {
    const project = new Project({ ...tasks(), 'one/a': 'one', 'two/b': 'b' });
    return duringWatch(project, async ({ after }) => {
      assert.match(await after(() => project.write({ 'two/a': 'two' })), CLASH);
      assert.equal(project.read('out/a'), 'one');
      await after(() => fs.rmSync(project.path('one/a')) || project.write({ 'one/c': 'c' }));
      assert.deepEqual(project.tree('out'), { a: 'two', b: 'b', c: 'c' });
    });
  });
});

describe('a task that replaces a file which it did not write', () => {
  it('warns, once it has state', () => {
    const project = new Project({ ...tasks(), 'one/a': 'a', 'out/a': 'mine', 'out/b': 'mine', 'out/c': 'mine' });
    assert.doesNotMatch(project.sluice('run one').stderr, /did not write/);
    project.write({ 'one/b': 'b' });
    assert.match(project.sluice('run one').stderr, /out\/b: .*did not write/);
    project.write({ 'one/c': 'c' });
    assert.match(project.gulp('one').stderr, /out\/c: .*did not write/);
  });
});

describe("a task that takes in another's outputs", () => {
  const reading = (fields) => ({
    ...tasks({ two: `src: 'out/*', dest: 'last', allowEmpty: true, ${fields}` }),
    ...FILES,
  });
  const WARNING = /task two takes in this output of task one/g;

  it('warns if it does not need that task', () => {
    const project = new Project(reading(''));
    assert.equal(project.sluice('run').stderr.match(WARNING).length, 1);
    assert.equal(project.gulp('two').stderr.match(WARNING).length, 1);
  });

  it('warns once in a watch', () => {
    const project = new Project(reading(''));
    return duringWatch(project, async ({ first, after }) => {
      assert.match(first, WARNING);
      assert.doesNotMatch(await after(() => project.write({ 'one/b': 'b' })), WARNING);
    });
  });

  it('is quiet if it does', () => {
    assert.doesNotMatch(new Project(reading('needs: [one]')).sluice('run').stderr, WARNING);
  });
});

describe('an in-place edit', () => {
  const adding = (name, more = '') =>
    `defineTask({ name: '${name}', src: 'in/*', inPlace: true, steps: () => [replace(/$/, '${name}')], ${more} })`;
  const both = gulpfile(`export default defineTask({ name: 'default', needs: [${adding('x')}, ${adding('y')}] });`);

  it('is not applied again beside another, after a rename, or after a switch of branch and back', () => {
    const project = new Project({ ...both, 'in/a': 'a' });
    project.sluice('run');
    project.gulp('default');
    fs.renameSync(project.path('in/a'), project.path('in/b'));
    project.sluice('run');
    assert.deepEqual(project.tree('in'), { b: 'axy' });
    project.write({ 'in/b': 'other' });
    project.sluice('run');
    assert.deepEqual(project.tree('in'), { b: 'otherxy' });
    project.write({ 'in/b': 'axy' });
    project.sluice('run --check');
  });

  it('settles beside another in a watch', () => {
    const project = new Project({ ...both, 'in/a': 'a' });
    return duringWatch(project, async ({ after }) => {
      await after(() => project.write({ 'in/b': 'b' }));
      await after(() => project.write({ 'in/c': 'c' }));
      assert.deepEqual([project.read('in/a'), project.read('in/b')], ['axy', 'bxy']);
    });
  });

  it("leaves a task's output that task's own", () => {
    const copy = "needs: [defineTask({ name: 'copy', src: 'raw/*', dest: 'in' })]";
    const project = new Project({ ...gulpfile(`export default ${adding('x', copy)};`), 'raw/a': 'a', 'raw/b': 'b' });
    project.sluice('run');
    assert.doesNotMatch(project.sluice('run').stderr, /warning/);
    project.sluice('run --check');
    fs.rmSync(project.path('raw/b'));
    project.sluice('run');
    assert.deepEqual(project.tree('in'), { a: 'ax' });
    project.sluice('clean');
    assert.deepEqual(project.tree('in'), {});
  });
});
