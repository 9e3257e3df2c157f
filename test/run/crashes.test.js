import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { BIN, manyFiles, oneTask, Project, until } from '../support/project.js';

const STEPS = "steps: () => [replace('a', 'aa')]";
const [OLD, NEW] = ['a-'.repeat(500), 'aa-'.repeat(500)];
const sources = (count, text = OLD) =>
  manyFiles(
    count,
    (index) => `in/${index}`,
    () => text,
  );
const expected = (count) => manyFiles(count, String, () => NEW);
const inPlace = oneTask(`dest: undefined, inPlace: true, ${STEPS}`);

function assertWhole(tree, allowed) {
  for (const [name, text] of Object.entries(tree))
    assert.ok(name.startsWith('.sluice-') || allowed.includes(text), name);
}

function assertEndsRight(project, folder, count) {
  project.sluice('run');
  assert.deepEqual(project.tree(folder), expected(count));
  assert.deepEqual(
    Object.keys(project.tree('.sluice/job')).filter((name) => name !== 'all.index'),
    ['all.json'],
  );
}

/** Stops a run some time after it has begun to write. */
async function stop(project, signal, milliseconds) {
  const child = project.start('run --jobs 2');
  await until(() => child.exitCode !== null || hasTicket(project, child));
  await delay(milliseconds);
  child.kill(signal);
  return child.ended;
}

const hasTicket = (project, { pid }) =>
  project.has('.sluice/job') && fs.readdirSync(project.path('.sluice/job')).some((name) => name.includes(`-${pid}-`));

describe('after a crash', () => {
  it('every output is old or new, and the next run ends right', async () => {
    const project = new Project({
      ...oneTask(STEPS),
      ...sources(2000),
      ...manyFiles(
        1000,
        (index) => `out/${index}`,
        () => 'old',
      ),
    });
    for (const moment of [0, 35, 80, 130, 210]) {
      await stop(project, 'SIGKILL', moment);
      assertWhole(project.tree('out'), ['old', NEW]);
    }
    assertEndsRight(project, 'out', 2000);
  });

  it('an output that the killed run wrote is still known to be ours, and a later file is not', async () => {
    const dying = oneTask("steps: () => [replace('!', () => process.kill(process.pid, 'SIGKILL'))]");
    const project = new Project({ ...dying, ...sources(2), 'in/kill': '!', 'in/late': '' });
    project.sluice('run', { exit: null });
    await delay(60);
    project.write({ 'out/late': 'mine' });
    project.shell('rm in/0 in/late in/kill');
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { 1: OLD, late: 'mine' });
  });

  it('no edit in place is applied twice', async () => {
    const project = new Project({ ...inPlace, ...sources(400) });
    for (const moment of [0, 30, 45, 60, 75, 90, 120]) {
      await stop(project, 'SIGKILL', moment);
      assertWhole(project.tree('in'), [OLD, NEW]);
    }
    assertEndsRight(project, 'in', 400);
  });

  for (const moment of ['before', 'after']) {
    it(`nor when the process dies just ${moment} a rename`, () => {
      const die = `const fs = require('fs'), rename = fs.renameSync;
        fs.renameSync = (from, to) => { if (!to.endsWith('1')) return rename(from, to); ${moment === 'after' ? 'rename(from, to);' : ''} process.kill(process.pid, 'SIGKILL'); };`;
      const project = new Project({ ...inPlace, ...sources(3), 'die.cjs': die });
      project.sluice('run', { exit: null, env: { NODE_OPTIONS: '--require ./die.cjs' } });
      assert.deepEqual(
        ['in/0', 'in/1', 'in/2'].map((name) => project.read(name)),
        [NEW, moment === 'after' ? NEW : OLD, OLD],
      );
      assertEndsRight(project, 'in', 3);
    });
  }
});

describe('a run that is cut short', () => {
  it('by a kill blocks no other while its parent has not waited for it', () => {
    const die = "replace('a', () => (process.env.DIE && process.kill(process.pid, 'SIGKILL'), 'b'))";
    const project = new Project({ ...oneTask(`steps: () => [${die}]`), 'in/a': 'a' });
    const script = `(DIE=1 "${process.execPath}" "${BIN}" run & exec sleep 60) >/dev/null 2>&1 &
      until ls .sluice/job/*.lock; do sleep 0.05; done; sluice run; kill $!`;
    project.shell(script);
    assert.equal(project.read('out/a'), 'b');
  });

  it('by Ctrl-C clears up, and keeps what it has done', async () => {
    const project = new Project({ ...oneTask(STEPS), ...sources(5000) });
    const child = project.start('run');
    await until(() => project.has('out/10'));
    child.kill('SIGINT');
    assert.equal(await child.ended, 130);
    assert.deepEqual(new Set(Object.values(project.tree('out'))), new Set([NEW]));
    assert.match(project.sluice('run').stderr, /converted, [\d,]+ unchanged/);
    assertEndsRight(project, 'out', 5000);
  });

  it('by Ctrl-C lays no claim to a file that someone writes later', async () => {
    const stop = "replace('a', (_, offset) => (offset === 0 && process.emit('SIGINT'), 'b'))";
    const project = new Project({ ...oneTask(`steps: () => [${stop}]`), 'in/0': OLD.repeat(3000), 'in/late': 'a' });
    project.sluice('run', { exit: 130 });
    await delay(30);
    project.write({ ...oneTask(STEPS), 'out/late': 'mine' });
    fs.rmSync(project.path('in/late'));
    project.sluice('run');
    assert.equal(project.read('out/late'), 'mine');
  });

  it('by a write that fails leaves the old output', () => {
    const project = new Project({ ...oneTask(STEPS), 'in/0': OLD.repeat(100), 'out/0': 'old' });
    const { status, stderr } = project.shell('ulimit -f 64; sluice run');
    assert.deepEqual([status, stderr, project.tree('out')], [2, 'out/0: file too large\n', { 0: 'old' }]);
    project.write(sources(1));
    assertEndsRight(project, 'out', 1);
  });

  it('by a dying worker fails, and leaves no temporary file', () => {
    const kill = "process.on('worker', (worker) => worker.once('message', () => worker.terminate()));";
    const project = new Project({ ...oneTask(STEPS, kill), ...sources(6000) });
    assert.match(project.sluice('run --jobs 2', { exit: 2 }).stderr, /a worker thread died/);
    assert.ok(Object.keys(project.tree('out')).every((name) => /^\d+$/.test(name)));
    project.write(oneTask(STEPS));
    assertEndsRight(project, 'out', 6000);
  });
});

describe('several runs at once', () => {
  it('take turns, so that each file is edited once', async () => {
    const project = new Project({ ...inPlace, ...sources(200) });
    const runs = [1, 2, 3].map(() => project.start('run'));
    assert.deepEqual(await Promise.all(runs.map((run) => run.ended)), [0, 0, 0]);
    assert.deepEqual(project.tree('in'), expected(200));
  });
});

describe('many files', () => {
  it('need few descriptors', () => {
    const project = new Project({ ...oneTask(STEPS), ...sources(3000) });
    assert.match(project.shell('ulimit -n 96; sluice run && sluice run').stderr, /3,000 converted[^]*3,000 unchanged/);
  });

  it('need few descriptors in place, where files wait for the disk', () => {
    const project = new Project({ ...inPlace, ...sources(3000) });
    project.shell('ulimit -n 96; sluice run --jobs 2');
    assert.deepEqual(project.tree('in'), expected(3000));
  });
});
