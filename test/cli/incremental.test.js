import assert from 'node:assert/strict';
import fs from 'node:fs';
import { UPPER } from '../support/built.js';
import { oneTask, Project } from '../support/project.js';

describe('a one-off command', () => {
  it('leaves the output of a source that it is given from another base', () => {
    const project = new Project({ 'in/sub/b': 'b' });
    for (const input of ['in', 'in/sub/b']) project.sluice(`uppercase ${input} -o out --incremental`);
    assert.deepEqual(project.tree('out'), { b: 'B', 'sub/b': 'B' });
  });

  it('leaves the output of a source that cannot be looked at', () => {
    const project = new Project({ 'in/b': 'b', a: 'a' });
    project.sluice('uppercase in a -o out --incremental');
    // Unlike a mode, this also keeps root out.
    project.shell('mv in away; ln -s in in');
    project.sluice('uppercase a -o out --incremental');
    assert.deepEqual(project.tree('out'), { a: 'A', b: 'B' });
  });

  it('keeps no state, and edits once per run, unless it is --incremental', () => {
    const project = new Project({ a: 'a' });
    project.sluice('replace a aa a --in-place');
    assert.ok(!project.has('.sluice'));
    for (const args of ['a aa', '$ !', 'a aa']) project.sluice(`replace ${args} a --in-place --incremental`);
    project.sluice('replace a aa a --in-place --incremental');
    assert.equal(project.read('a'), 'aaaa!');
  });

  it('leaves no state folder when its inputs are wrong, and nor does a task', () => {
    const project = new Project(oneTask(UPPER));
    for (const args of ['uppercase gone -o out --incremental', 'uppercase -o out --incremental', 'run'])
      project.sluice(args, { exit: 2 });
    assert.deepEqual(fs.readdirSync(project.folder), ['gulpfile.mjs']);
  });

  it('removes the outputs of deleted files only, and remembers what it found', () => {
    const project = new Project({ 'in/a': '1', 'in/b': '2', 'in/c': '3' });
    project.sluice('match \\d in -o out --incremental');
    fs.rmSync(project.path('in/c'));
    assert.deepEqual(Object.keys(project.explain('match \\d in/a -o out --incremental')), ['out/c']);
    assert.deepEqual(project.tree('out'), { a: '1\n', b: '2\n' });
  });
});
