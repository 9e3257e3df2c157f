import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import gulp from 'gulp';
import { defineTask } from 'gulp-sluice';

describe('the task graph', () => {
  let log;
  beforeEach(() => (log = []));
  const step = (name, needs) =>
    defineTask({
      name,
      needs,
      async run() {
        log.push(`+${name}`);
        await nextTurn();
        log.push(`-${name}`);
      },
    });

  it('runs a shared need once, and independent ones together', async () => {
    const shared = step('shared');
    await step('top', [step('a', [shared]), step('b', [shared])])();
    assert.equal(log.join(' '), '+shared -shared +a +b -a -b +top -top');
  });

  it('shares a need between calls that overlap, and not with a later one', async () => {
    const shared = step('shared');
    const [a, b] = [step('a', [shared]), step('b', [shared])];
    await Promise.all([a(), b()]);
    await a();
    assert.equal(log.filter((entry) => entry === '+shared').length, 2);
  });

  it('sees through gulp.series', async () => {
    const shared = step('shared');
    await step('top', [gulp.series(step('a', [shared]), step('b', [shared]))])();
    assert.equal(log.join(' '), '+shared -shared +a -a +b -b +top -top');
  });

  it('begins a new round for a call that a finished task has left behind, as gulp.watch does', async () => {
    const need = step('need');
    let change, later;
    const changed = new Promise((resolve) => (change = resolve));
    const run = async () => void (later = changed.then(step('build', [need])));
    await defineTask({ name: 'dev', needs: [need], run })();
    change();
    await later;
    assert.equal(log.join(' '), '+need -need +need -need +build -build');
  });

  it('waits for every kind of gulp task', async () => {
    const withCallback = (done) => setImmediate(() => (log.push('callback'), done()));
    const withStream = () => Readable.from(['stream']).on('data', (item) => log.push(item));
    await step('top', [withCallback, withStream])();
    assert.deepEqual(log.slice(0, 2).sort(), ['callback', 'stream']);
  });

  it('skips what needs a failed task, and waits for what does not', async () => {
    const cause = new Error('no good');
    const broken = defineTask({ name: 'broken', run: () => Promise.reject(cause) });
    await assert.rejects(step('top', [broken, step('other')])(), {
      code: 'TASK',
      message: 'task broken failed: no good',
      cause,
    });
    assert.equal(log.join(' '), '+other -other');
  });
});
