import assert from 'node:assert/strict';
import fs from 'node:fs';
import { built, editState, UPPER } from '../../support/built.js';
import { gulpfile, oneTask, Project } from '../../support/project.js';

describe('orphans', () => {
  it('go though shards of another task, which gave up the path, have newer state', () => {
    const tasks = (glob) =>
      gulpfile(`export const one = defineTask({ name: 'one', src: 'one/${glob}', dest: 'out' });
        export const two = defineTask({ name: 'two', needs: [one], src: 'two/${glob}', dest: 'out' });`);
    const project = new Project({ ...tasks('*'), 'one/a': '1', 'one/x.txt': '', 'two/a': '2', 'two/y.txt': '' });
    project.sluice('run two');
    project.write(tasks('*.txt'));
    for (const args of ['one --shard 1/2', 'one --shard 2/2', 'two --only']) project.sluice(`run ${args}`);
    assert.deepEqual(Object.keys(project.tree('out')), ['x.txt', 'y.txt']);
  });

  it('stay while a task that ran earlier gives the same bytes', () => {
    const project = new Project({
      ...gulpfile(`export const one = defineTask({ name: 'one', src: 'one/*', dest: 'out' });
        export const two = defineTask({ name: 'two', needs: [one], src: 'two/*', dest: 'out' });`),
      ...Object.fromEntries(['one/a', 'one/x', 'two/a', 'two/y'].map((name) => [name, 'same'])),
    });
    project.sluice('run two');
    fs.rmSync(project.path('two/a'));
    project.sluice('run two --only');
    assert.ok(project.has('out/a'));
    fs.rmSync(project.path('one/a'));
    project.sluice('run one');
    assert.deepEqual(Object.keys(project.tree('out')), ['x', 'y']);
  });

  it('go when their source does, and nothing else goes', () => {
    const project = built(UPPER, { 'in/c': 'c', 'out/mine': 'mine' });
    project.write({ 'out/c': 'edited by hand' });
    project.shell('rm -r in/sub in/c');
    assert.match(project.sluice('run --check', { exit: 1 }).stdout, /^out\/sub\/b would be removed\n--- out\/sub\/b\n/);
    assert.match(project.sluice('run').stderr, /0 converted, 1 unchanged, 1 removed/);
    assert.deepEqual(project.tree('out'), { a: 'A', c: 'edited by hand', mine: 'mine' });
  });

  it('go when the output gets another name, and stay when another source takes them over', () => {
    const project = built();
    project.write(oneTask('steps: () => [markdown()]'));
    project.sluice('run');
    project.shell('mv in/a in/a.md');
    project.sluice('run');
    assert.deepEqual(Object.keys(project.tree('out')), ['a.html', 'sub/b.html']);
  });

  for (const runs of [['a b'], ['b a'], ['a', 'b'], ['b', 'a']]) {
    it(`stay when their source moves to another task with the same dest: run ${runs.join(', then ')}`, () => {
      const project = new Project({
        ...gulpfile(
          "export const [a, b] = ['a', 'b'].map((name) => defineTask({ name, src: name + '/*', dest: 'out' }));",
        ),
        ...{ 'a/1': '1', 'b/2': '2', 'a/moved': 'm', 'a/gone': 'g' },
      });
      project.sluice('run a b');
      project.shell('mv a/moved b; rm a/gone');
      for (const tasks of runs) project.sluice(`run ${tasks}`);
      assert.deepEqual(project.tree('out'), { 1: '1', 2: '2', moved: 'm' });
      fs.rmSync(project.path('b/moved'));
      project.sluice('run a b');
      assert.ok(!project.has('out/moved'));
    });
  }

  it('go although the state of a task that was renamed still names them', () => {
    const project = built();
    for (const src of ["'in/**'", "'in/a'"]) {
      project.write(oneTask(`${UPPER}, name: 'renamed', src: ${src}`));
      project.sluice('run');
    }
    assert.deepEqual(project.tree('out'), { a: 'A' });
  });

  it('are never outside dest, whatever the state says', () => {
    const project = built(UPPER, { 'other/a': 'A' });
    fs.symlinkSync('../other', project.path('out/link'));
    editState(project, ({ entries }) => {
      const outputs = ['other/a', 'out/../other/a', project.path('other/a'), 'out/link/a', 'out', ''];
      entries.push(
        ...outputs.map((path, index) => ({
          ...entries[0],
          source: `in/gone${index}`,
          outputs: [{ ...entries[0].outputs[0], path }],
        })),
      );
    });
    assert.deepEqual([project.explain(), project.read('other/a'), project.read('out/a')], [{}, 'A', 'A']);
  });
});

describe('a file that becomes a folder, and back,', () => {
  const swap = (project, from, to) => {
    fs.rmSync(project.path(from), { recursive: true });
    project.write({ [to]: 'new' });
  };

  it('takes the place of an output of another shard', () => {
    const project = new Project({ ...oneTask(''), 'in/a': 'old' });
    project.sluice('run');
    for (const name of ['a/b', 'a', 'a/c/d', 'a']) {
      swap(project, 'in/a', `in/${name}`);
      for (const shard of ['1/3', '2/3', '3/3']) project.sluice(`run --shard ${shard}`);
      assert.deepEqual(project.tree('out'), { [name]: 'new' });
    }
  });

  it('takes the place of an output of a task that runs later', () => {
    const project = new Project({
      ...gulpfile(`const first = defineTask({ name: 'first', src: 'one/**', dest: 'out' });
        export default defineTask({ name: 'second', needs: [first], src: 'two/**', dest: 'out' });`),
      'one/x': 'x',
      'two/y': 'y',
      'two/a/b': 'old',
    });
    project.sluice('run');
    swap(project, 'two/a', 'one/a');
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { a: 'new', x: 'x', y: 'y' });
  });

  it('may be taken by one task while another removes its orphan there', () => {
    const project = new Project({
      ...gulpfile(`const tasks = ['one', 'two'].map((name) => defineTask({ name, src: name + '/**', dest: 'out' }));
        export default defineTask({ name: 'all', needs: tasks });`),
      'one/x': 'x',
      'two/y': 'y',
      'one/a': 'old',
    });
    project.sluice('run');
    for (const [from, to] of [
      ['one/a', 'two/a/b/c'],
      ['two/a', 'one/a'],
      ['one/a', 'one/a/b/c'],
      ['one/a', 'two/a'],
    ]) {
      swap(project, from, to);
      project.sluice('run');
      assert.deepEqual(project.tree('out'), { [to.slice('one/'.length)]: 'new', x: 'x', y: 'y' });
    }
  });

  it("takes the place of empty folders, but not of someone's file", () => {
    const project = new Project({ ...oneTask(''), 'in/a/b/c': 'old' });
    project.sluice('run');
    project.write({ 'out/a/b/c': 'mine' });
    swap(project, 'in/a', 'in/a');
    assert.match(project.sluice('run', { exit: 2 }).stderr, /is a folder/);
    assert.deepEqual(project.tree('out'), { 'a/b/c': 'mine' });
    fs.rmSync(project.path('out/a/b/c'));
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { a: 'new' });
  });
});
