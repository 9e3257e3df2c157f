import assert from 'node:assert/strict';
import { gulpfile, Project } from '../support/project.js';

const tasks = (dest = 'out') =>
  gulpfile(`import gulp from 'gulp';
export const one = defineTask({ name: 'one', src: 'one/**', dest: '${dest}' });
export const two = defineTask({ name: 'two', src: 'two/*', dest: 'out', needs: [one] });
export const series = gulp.series(one, two, async function other() {});
export default defineTask({ name: 'all', needs: [one, two] });`);

function built() {
  const project = new Project({ ...tasks(), 'one/deep/a': 'a', 'one/b': 'b', 'two/c': 'c', 'out/mine': 'mine' });
  project.sluice('run');
  return project;
}

describe('sluice clean', () => {
  it('removes what the named task wrote and nobody has changed, and a run brings it back', () => {
    const project = built();
    project.write({ 'out/b': 'changed' });
    assert.equal(project.sluice('clean one --dry-run').stdout, 'out/deep/a would be removed\n');
    assert.ok(project.has('out/deep/a'));
    project.sluice('clean one');
    assert.deepEqual(project.tree('out'), { b: 'changed', c: 'c', mine: 'mine' });
    assert.ok(!project.has('out/deep'));
    project.sluice('run');
    assert.equal(project.read('out/deep/a'), 'a');
  });

  it('takes a group for its tasks, and a task without its needs', () => {
    const project = built();
    project.sluice('clean two');
    assert.deepEqual(Object.keys(project.tree('out')), ['b', 'deep/a', 'mine']);
    project.sluice('clean all');
    assert.deepEqual(project.tree('out'), { mine: 'mine' });
  });

  it('says that it cannot tell what a function wrote', () => {
    assert.match(built().sluice('clean series').stderr, /task other is a function/);
  });

  it('with no name, also removes what former tasks, former dests and commands wrote', () => {
    const project = built();
    project.write(tasks('new'));
    project.sluice('run one');
    project.sluice('clean one');
    assert.deepEqual([project.has('new/b'), project.has('out/b')], [false, true]);
    project.sluice('uppercase two -o upper --incremental');
    project.write(gulpfile(''));
    project.sluice('clean');
    assert.deepEqual([project.tree('out'), project.tree('upper')], [{ mine: 'mine' }, {}]);
  });

  it('removes a path that two tasks wrote, but not for the one whose result was replaced', () => {
    const project = new Project({ ...tasks(), 'one/a': 'one', 'one/same': '=', 'two/a': 'two', 'two/same': '=' });
    project.sluice('run');
    project.sluice('clean one');
    assert.deepEqual(project.tree('out'), { a: 'two', same: '=' });
    project.sluice('run');
    const { stdout } = project.sluice('clean --dry-run');
    assert.deepEqual(stdout.trim().split('\n').sort(), ['out/a would be removed', 'out/same would be removed']);
    project.sluice('clean');
    assert.deepEqual(project.tree('out'), {});
  });

  it('does not make a task forget its in-place edits', () => {
    const project = new Project({ a: 'a' });
    const edit = 'replace $ ! a --in-place --incremental';
    for (const command of [edit, 'clean', edit]) project.sluice(command);
    assert.equal(project.read('a'), 'a!');
  });
});
