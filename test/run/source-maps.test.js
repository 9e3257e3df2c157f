import assert from 'node:assert/strict';
import { oneTask, Project } from '../support/project.js';

describe('source maps in a folder beside dest', () => {
  it('are written, kept, and removed with their source', () => {
    const fields = "steps: () => [replace('1', '2')], dest: 'out/js', sourcemaps: '../maps'";
    const project = new Project({ ...oneTask(fields), 'in/a.js': 'f(1);\n', 'in/sub/b.js': 'g(1);\n' });
    project.sluice('run');
    assert.match(project.read('out/js/sub/b.js'), /^g\(2\);\n.*sourceMappingURL=\.\.\/\.\.\/maps\/sub\/b\.js\.map\n$/s);
    assert.deepEqual(project.explain(), {});
    project.shell('rm -r in/sub; sluice run');
    assert.deepEqual(Object.keys(project.tree('out')), ['js/a.js', 'maps/a.js.map']);
    project.sluice('clean job');
    assert.deepEqual(project.tree('out'), {});
  });
});
