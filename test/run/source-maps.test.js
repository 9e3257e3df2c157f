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

describe('a task whose steps are all ours', () => {
  for (const field of ['steps', 'each']) {
    it(`keeps a map right in ${field}`, () => {
      const steps = `${field}: () => [replace('/*A*/', '/* 1\\n2 */'), replace('/*B*/', 'void 0;\\n')]`;
      const project = new Project({
        ...oneTask(`${steps}, sourcemaps: '.'`),
        'in/a.js': '/*A*/\n/*B*/ throw new Error();\n',
      });
      project.sluice('run');
      assert.match(project.run(process.execPath, ['--enable-source-maps', 'out/a.js']).stderr, /at .*a\.js:2:13\)/);
    });
  }
});
