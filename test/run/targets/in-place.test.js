import assert from 'node:assert/strict';
import fs from 'node:fs';
import { built, STATE } from '../../support/built.js';
import { gulpfile, oneTask, Project } from '../../support/project.js';

describe('an in-place task', () => {
  const steps = {
    'our steps': "replace('a', 'aa')",
    'a function': "replace('a', () => 'aa')",
    'any plugin': "replace('a', 'aa'), objectTransform()",
  };
  for (const [kind, step] of Object.entries(steps)) {
    it(`applies its edit once with ${kind}`, () => {
      const project = built(`dest: undefined, inPlace: true, steps: () => [${step}]`);
      project.write({ 'in/sub/b': 'ba' });
      project.sluice('run');
      project.sluice('run');
      assert.deepEqual(project.tree('in'), { a: 'aa', 'sub/b': 'baa' });
    });
  }

  it("spares another package's plugin the files that are edited already", () => {
    const fields =
      "dest: undefined, inPlace: true, steps: () => [dates({ type: 'json', from: 'unix' }), objectTransform()]";
    const project = new Project({ ...oneTask(fields), 'in/a': '{"timestamp":0}' });
    project.sluice('run');
    project.write({ 'in/b': '{"timestamp":1}' });
    project.sluice('run');
    assert.equal(project.read('in/b'), '{"timestamp":"1970-01-01T00:00:01Z"}');
  });

  it('remembers a file that is away for a run', () => {
    const project = built("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]");
    project.shell('mv in/a away; sluice run; mv away in/a');
    assert.deepEqual(project.explain(), {});
  });

  it('takes neither the order of options for a change, nor one that is left out', () => {
    const edit = (options) => oneTask(`dest: undefined, inPlace: true, steps: () => [replace('a', 'aa'${options})]`);
    for (const [before, after] of [
      [', { skipBinary: false, maxBuffer: 99 }', ', { maxBuffer: 99, skipBinary: false, expect: undefined }'],
      ['', ', {}'],
    ]) {
      const project = new Project({ ...edit(before), 'in/a': 'a' });
      project.sluice('run');
      project.write(edit(after));
      assert.deepEqual(project.explain(), {});
    }
  });

  it('stops at damaged state until it is forced', () => {
    const project = built("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]");
    fs.truncateSync(project.path(STATE), 30);
    assert.match(project.sluice('run', { exit: 2 }).stderr, /all\.json: the state is damaged.*--force/);
    assert.equal(project.read('in/a'), 'aa');
    project.sluice('run --force');
    project.sluice('run');
    assert.equal(project.read('in/a'), 'aaaa');
  });

  it('does not overwrite a save that comes during the edit', () => {
    const project = new Project({
      ...oneTask(
        "dest: undefined, inPlace: true, steps: () => [replace('a', () => (fs.writeFileSync('in/a', 'saved'), 'b'))]",
      ),
      'in/a': 'a',
    });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /another program changed it/);
    assert.deepEqual(project.tree('in'), { a: 'saved' });
  });

  it('edits what a task that it needs has brought in later', () => {
    const tasks = (text) =>
      gulpfile(`const edit = (name, needs, ...rule) => defineTask({ name, needs, src: 'in/*', steps: () => [replace(...rule)], inPlace: true });
        export default edit('double', [edit('first', [], '${text}', 'b')], 'b', 'bb');`);
    const project = new Project({ ...tasks('x'), 'in/a': 'a' });
    project.sluice('run');
    project.write(tasks('a'));
    for (const round of [1, 2]) assert.equal((project.sluice('run'), project.read('in/a')), 'bb', `round ${round}`);
  });
});
