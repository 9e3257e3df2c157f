import assert from 'node:assert/strict';
import fs from 'node:fs';
import { isInShard } from '#dist/src/cache/shard.js';
import { UPPER } from '../support/built.js';
import { BIN, gulpfile, manyFiles, oneTask, Project } from '../support/project.js';

describe('shards', () => {
  const files = manyFiles(
    60,
    (index) => `in/${index}`,
    () => 'a',
  );
  const together = async (project, count) => {
    const shards = Array.from({ length: count }, (_, index) =>
      project.start(`run --shard ${index + 1}/${count} --explain`),
    );
    assert.deepEqual(await Promise.all(shards.map((shard) => shard.ended)), Array(count).fill(0));
    return shards.flatMap((shard) => shard.errors.match(/^job {2}(in|out)\/\d+/gm) ?? []);
  };

  it('share the files, at the same time, and remove only their own orphans', async () => {
    const project = new Project({ ...oneTask(UPPER), ...files });
    assert.equal((await together(project, 3)).length, 60);
    fs.rmSync(project.path('in/7'));
    assert.deepEqual(await together(project, 3), ['job  out/7']);
    assert.equal(Object.keys(project.tree('out')).length, 59);
  });

  it('build on each other when their number changes, so that no edit is applied twice', async () => {
    const project = new Project({
      ...oneTask("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]"),
      ...files,
    });
    await together(project, 3);
    await together(project, 2);
    project.sluice('run');
    assert.deepEqual(new Set(Object.values(project.tree('in'))), new Set(['aa']));
    project.sluice('run --force');
    assert.deepEqual(Object.keys(project.tree('.sluice/job')), ['all.json']);
  });

  it('are even, and the same in every release', () => {
    const shardOf = (key) => [1, 2, 3, 4].find((index) => isInShard(key, { index, count: 4 }));
    const sizes = [0, 0, 0, 0];
    for (let index = 0; index < 4000; index++) sizes[shardOf(`docs/page-${index}.md`) - 1]++;
    assert.ok(
      sizes.every((size) => size > 900),
      String(sizes),
    );
    assert.deepEqual(['a', 'b', 'docs/é.md', 'in/7'].map(shardOf), [4, 3, 3, 3]);
  });

  it('leave the needs whole, and --only leaves them out', () => {
    const code = gulpfile(`const first = defineTask({ name: 'first', src: 'in/*', dest: 'mid' });
      export default defineTask({ name: 'second', needs: [first], src: 'mid/*', dest: 'out' });`);
    const project = new Project({ ...code, ...files });
    assert.match(project.sluice('run --shard 1/2').stderr, /^first {2}60 converted.*\nsecond {2}[23]\d converted/);
    assert.match(project.sluice('run --only').stderr, /^second {2}[23]\d converted, [23]\d unchanged.*\n$/);
  });

  it('run under GNU parallel as the docs say', function () {
    const project = new Project({ ...oneTask(UPPER), ...files });
    if (!/GNU parallel/.test(project.shell('parallel --version').stdout)) this.skip();
    const { status, stderr } = project.shell(
      `parallel --will-cite "${process.execPath}" "${BIN}" run job --shard {}/4 ::: 1 2 3 4`,
    );
    assert.equal(status, 0, stderr);
    assert.equal(Object.keys(project.tree('out')).length, 60);
  });
});
