import assert from 'node:assert/strict';
import fs from 'node:fs';
import { duringWatch, oneTask, Project, until } from '../support/project.js';
import { OBEYING_MODES, works } from '../support/system.js';

describe('a folder in src that cannot be read', () => {
  it('costs a watch neither the other files nor its own outputs', async function () {
    if (!works([...OBEYING_MODES, 'true'])) this.skip();
    const project = new Project({ ...oneTask('steps: () => [uppercase()]'), 'in/a': 'a', 'in/shut/b': 'b' });
    project.sluice('run');
    project.write({ 'in/shut/c': 'c' });
    fs.chmodSync(project.path('in/shut'), 0);
    async function story({ first, after }) {
      assert.match(first, /^in\/shut: /m);
      await after(() => project.write({ 'in/a': 'new' }));
      assert.deepEqual(project.tree('out'), { a: 'NEW', 'shut/b': 'B' });
      fs.chmodSync(project.path('in/shut'), 0o755);
      await until(() => project.has('out/shut/c'));
    }
    await duringWatch(project, story, { through: OBEYING_MODES });
  });
});
