import assert from 'node:assert/strict';
import fs from 'node:fs';
import { oneTask, Project, until } from '../support/project.js';
import { IN_PID_NAMESPACE, works } from '../support/system.js';

describe('a run in another PID namespace', () => {
  before(function () {
    if (!works([...IN_PID_NAMESPACE, '--net', 'true'])) this.skip();
  });

  /** A run that holds the lock, with its thread blocked until the file `hold` goes. */
  async function holding(through) {
    const step = `(text) => {
      fs.appendFileSync('begun', 'x');
      while (fs.existsSync('hold')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      return text + text;
    }`;
    const project = new Project({ ...oneTask(`steps: () => [replace(/a/g, ${step})]`), 'in/a': 'a', hold: '' });
    const holder = project.start('run', { through });
    await until(() => project.has('begun'));
    const ticket = fs.readdirSync(project.path('.sluice/job')).find((name) => name.endsWith('.lock'));
    return { project, holder, ticket: project.path(`.sluice/job/${ticket}`) };
  }

  for (const [title, through, secondsSilent] of [
    ['keeps its lock while it is too busy to renew it', IN_PID_NAMESPACE, 120],
    ['keeps its lock when it has a network of its own too', [...IN_PID_NAMESPACE, '--net'], 0],
  ]) {
    it(title, async () => {
      const { project, holder, ticket } = await holding(through);
      const renewed = Date.now() / 1000 - secondsSilent;
      fs.utimesSync(ticket, renewed, renewed);
      const second = project.start('run', { through: IN_PID_NAMESPACE });
      await until(() => /waiting/.test(second.errors) || project.read('begun') !== 'x');
      assert.equal(project.read('begun'), 'x');
      fs.rmSync(project.path('hold'));
      assert.deepEqual([await holder.ended, await second.ended], [0, 0]);
      assert.equal(project.read('out/a'), 'aa');
    });
  }

  it('loses its lock at once when it is killed', async () => {
    const { project, holder } = await holding(IN_PID_NAMESPACE);
    holder.kill('SIGKILL');
    await holder.ended;
    fs.rmSync(project.path('hold'));
    assert.doesNotMatch(project.sluice('run').stderr, /waiting/);
    assert.equal(project.read('out/a'), 'aa');
  });

  it('keeps its temporary file', async () => {
    const project = new Project({
      'in/a': 'a',
      'gulpfile.mjs': `import { pipeline } from 'node:stream/promises';
import { dest } from 'gulp-sluice';
import Vinyl from 'vinyl';
export default () => pipeline([new Vinyl({ path: 'slow', contents: process.stdin })], dest('out'));`,
    });
    const writer = project.start('run', { through: IN_PID_NAMESPACE });
    writer.stdin.write('slow');
    await until(() => Object.keys(project.tree('out')).length > 0);
    assert.equal(await project.start('uppercase in -o out', { through: IN_PID_NAMESPACE }).ended, 0);
    writer.stdin.end();
    assert.equal(await writer.ended, 0, writer.errors);
    assert.deepEqual(project.tree('out'), { a: 'A', slow: 'slow' });
  });
});
