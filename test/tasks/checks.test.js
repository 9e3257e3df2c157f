import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gulpfile, manyFiles, Project } from '../support/project.js';

const task = (name, src, fields = '') => `defineTask({ name: '${name}', src: '${src}', dest: 'out', ${fields} })`;
const group = (...needs) => gulpfile(`export default defineTask({ name: 'all', needs: [${needs}] });`);

describe('tasks that share a dest', () => {
  it('may not give two sources one output', () => {
    const project = new Project({ ...group(task('one', 'one/*'), task('two', 'two/*')), 'one/a': '1', 'two/a': '2' });
    const { stderr } = project.sluice('run', { exit: 2 });
    assert.match(stderr, /^(one|two)\/a: its output, out\/a, is also that of (?!\1)(one|two)\/a, in tasks /m);
  });
});

describe('a dry run', () => {
  it('does not miss the files that a need would write', () => {
    const second = `defineTask({ name: 'second', needs: [${task('first', 'in/*')}], src: 'out/*', dest: 'last' })`;
    const { stdout } = new Project({ ...group(second), 'in/a': 'a' }).sluice('run --dry-run');
    assert.match(stdout, /^\+\+\+ out\/a$/m);
  });
});

describe('--check', () => {
  it('does not pass when it could look at nothing', () => {
    const series = gulpfile(`import gulp from 'gulp'; export default gulp.series(${task('one', 'in/*')});`);
    const { stderr } = new Project({ ...series, 'in/a': 'a' }).sluice('run --check', { exit: 2 });
    assert.match(stderr, /found nothing to check/);
  });

  it('sees a mode that would change', () => {
    const project = new Project({ ...group(task('one', 'in/*')), 'in/a': 'a' });
    project.sluice('run');
    for (const file of ['in/a', 'out/a']) {
      fs.chmodSync(project.path(file), 0o700 + file.length);
      assert.match(project.sluice('run --check', { exit: 1 }).stdout, /out\/a would change its mode/);
      project.sluice('run');
    }
  });

  it('names the tasks that it leaves out, also under --quiet', () => {
    const project = new Project({ ...group(task('one', 'in/*'), 'async function lint() {}'), 'in/a': 'a' });
    project.sluice('run');
    assert.match(project.sluice('run --check --quiet').stderr, /lint/);
  });

  it('fails where a run would', () => {
    for (const inTheWay of ['out/deep/a/mine', 'out/deep']) {
      const project = new Project({ ...group(task('one', 'in/**')), 'in/deep/a': 'a', [inTheWay]: '' });
      assert.notEqual(project.shell('sluice run --check').status, 0);
      project.sluice('run', { exit: 2 });
    }
  });

  it('keeps its verdict when the reader leaves', () => {
    const project = new Project(
      manyFiles(
        300,
        (index) => `in/${index}`,
        () => 'a'.repeat(999),
      ),
    );
    assert.equal(project.shell('set -o pipefail; sluice uppercase in --check | head -n 1').status, 1);
  });
});

describe('a run whose messages nobody reads any more', () => {
  it('goes on to its end', () => {
    const project = new Project(
      manyFiles(
        2000,
        (index) => `in/${index}`,
        () => 'a',
      ),
    );
    assert.equal(project.shell('set -o pipefail; sluice uppercase in -o out --explain 2>&1 | true').status, 0);
    assert.equal(Object.keys(project.tree('out')).length, 2000);
  });
});
