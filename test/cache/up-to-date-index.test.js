import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { built, STATE, UPPER } from '../support/built.js';
import { gulpfile, manyFiles, oneTask, Project } from '../support/project.js';

describe('the up-to-date index of a large task', () => {
  it('is taken only while nothing at all has changed', async () => {
    const fields = `${UPPER}, inputs: 'conf'`;
    const project = built(fields, { conf: '', ...manyFiles(1000, (index) => `in/${index}`, String) });
    for (const [change, count] of [
      [() => project.shell('touch -r in/5 ref; printf x > in/5; touch -r ref in/5'), 1],
      [() => project.write({ 'out/999': '???' }), 1],
      [() => project.write({ 'in/new': '' }), 1],
      [() => fs.rmSync(project.path('in/7')), 1],
      [() => project.write({ conf: 'x' }), 1002],
      [() => fs.truncateSync(project.path(STATE), 100), 1002],
      [() => project.write(oneTask(`${fields}, cacheKey: 1`)), 1002],
      [() => fs.truncateSync(project.path('.sluice/job/all.index'), 100), 0],
    ]) {
      await delay(30);
      assert.deepEqual([project.explain(), project.has('.sluice/job/all.index')], [{}, true]);
      change();
      assert.equal(Object.keys(project.explain()).length, count, String(change));
    }
  });

  it('sees whatever would change the search for sources', async () => {
    const spec = (src) =>
      gulpfile(`export default defineTask({ name: 'job', src: ${src}, dest: 'out', allowEmpty: true });`);
    const project = new Project({
      ...spec("['in/**/*.txt', 'late/*', 'one', 'lit[1]']"),
      ...manyFiles(1000, (index) => `in/${index}.txt`, String),
      'in/plain': '',
      'far/a/x.txt': 'x',
    });
    project.shell('mkdir in/empty; ln -s ../nowhere in/dangling; ln -s . in/loop');
    project.sluice('run');
    for (const [change, converted] of [
      ['echo > in/empty/a.txt', 'in/empty/a.txt'],
      ['rm in/plain; mkdir in/plain; echo > in/plain/a.txt', 'in/plain/a.txt'],
      ['mkdir nowhere; echo > nowhere/a.txt', 'in/dangling/a.txt'],
      ['ln -sfn ../far/a in/loop', 'in/loop/x.txt'],
      ['mkdir late; echo > late/a', 'late/a'],
      ['echo > one', 'one'],
      ["echo > 'lit[1]'", 'lit[1]'],
    ]) {
      await delay(30);
      project.sluice('run');
      assert.ok(project.has('.sluice/job/all.index'), change);
      project.shell(change);
      assert.deepEqual(Object.keys(project.explain()), [converted], change);
    }
    project.write(spec("['in/**/*.txt', '!in/5.txt', 'late/*', 'one', 'lit[1]']"));
    assert.deepEqual(Object.keys(project.explain()), ['out/5.txt']);
  });

  it('is not taken past an input of the command that is missing', async () => {
    const project = new Project(manyFiles(1000, (index) => `in/${index}`, String));
    await delay(30);
    for (const round of [1, 2]) {
      const { stderr } = project.sluice('uppercase in gone -o out --incremental --keep-going', { exit: 2 });
      assert.match(stderr, /gone: no such file/, `round ${round}`);
    }
  });

  it('is left out when only shards have stored state', async () => {
    const project = new Project({ ...oneTask(UPPER), ...manyFiles(2400, (index) => `in/${index}`, String) });
    await delay(30);
    for (const shard of [1, 2]) project.sluice(`run --shard ${shard}/2`);
    assert.deepEqual(project.explain(), {});
  });
});
