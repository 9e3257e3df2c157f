import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gulpfile, manyFiles, oneTask, Project, until } from '../support/project.js';
import { OBEYING_MODES, works } from '../support/system.js';

describe('a watch that the system hinders', () => {
  const TASK = oneTask('steps: () => [uppercase()]');
  let child;

  async function watch(project, through) {
    child = project.start('run --watch', { through });
    await until(() => child.errors.includes('watching for changes'));
  }
  const gets = (project, name, text) => until(() => project.has(name) && project.read(name) === text);

  afterEach(async () => {
    child?.kill('SIGINT');
    if (child) assert.equal(await child.ended, 130);
    child = undefined;
  });

  it('names an unreadable folder, and follows it and those after it once it can be read', async function () {
    if (!works([...OBEYING_MODES, 'true'])) this.skip();
    const project = new Project({ ...TASK, 'in/closed/a': 'a', 'in/later/b': 'b' });
    fs.chmodSync(project.path('in/closed'), 0);
    await watch(project, OBEYING_MODES);
    assert.match(child.errors, /in\/closed: permission denied/);
    fs.chmodSync(project.path('in/closed'), 0o755);
    await gets(project, 'out/closed/a', 'A');
    for (const name of ['later/b', 'closed/a']) {
      project.write({ [`in/${name}`]: 'new' });
      await gets(project, `out/${name}`, 'NEW');
    }
  });

  it('sees changes beyond a folder that stays unreadable', async function () {
    if (!works([...OBEYING_MODES, 'true'])) this.skip();
    const run = "async () => fs.copyFileSync('in/later/b', 'copy')";
    const project = new Project({
      ...gulpfile(`export default defineTask({ name: 'job', inputs: 'in/**', run: ${run} });`),
      'in/later/b': 'b',
    });
    fs.mkdirSync(project.path('in/closed'), 0);
    await watch(project, OBEYING_MODES);
    project.write({ 'in/later/b': 'new' });
    await gets(project, 'copy', 'new');
  });

  it('catches up on changes and new folders after the queue of events has overflowed', async function () {
    const setting = '/proc/sys/fs/inotify/max_queued_events';
    const queueSize = fs.existsSync(setting) ? Number(fs.readFileSync(setting, 'utf8')) : Infinity;
    if (queueSize > 100_000) this.skip();
    const project = new Project({ ...TASK, 'in/a': 'a', 'in/gone': '', 'in/.0': '', 'in/.1': '' });
    await watch(project);
    child.kill('SIGSTOP');
    // Two files take turns, as equal events in a row are merged.
    for (let count = 0; count < queueSize + 100; count++) fs.utimesSync(project.path(`in/.${count % 2}`), 1, 1);
    project.write({ 'in/a': 'lost', 'in/new/b': 'b' });
    fs.rmSync(project.path('in/gone'));
    child.kill('SIGCONT');
    await gets(project, 'out/a', 'LOST');
    await until(() => project.has('out/new/b') && !project.has('out/gone'));
    project.write({ 'in/new/b': 'c' });
    await gets(project, 'out/new/b', 'C');
  });

  for (const [limit, allowed] of Object.entries({ watches: 6, instances: 0 })) {
    it(`names the limit on ${limit} once, and catches up when it is raised`, async function () {
      // A user namespace has limits of its own, so those of the machine stay as they are.
      const setting = `/proc/sys/user/max_inotify_${limit}`;
      const script = `echo ${allowed} > ${setting} || exit; exec 3<&0
        (read line <&3 && echo 1000 > ${setting}) >/dev/null 2>&1 & exec "$@"`;
      const limited = ['unshare', '--map-root-user', 'sh', '-c', script, 'sh'];
      if (!works([...limited, 'true'])) this.skip();
      const project = new Project({ ...TASK, ...manyFiles(10, (index) => `in/${index}/a`, String) });
      await watch(project, limited);
      project.write({ 'in/9/a': 'missed' });
      child.stdin.end('raise\n');
      await gets(project, 'out/9/a', 'MISSED');
      assert.equal(child.errors.split(`sysctl fs.inotify.max_user_${limit}=`).length, 2, child.errors);
      assert.doesNotMatch(child.errors, /no space/i);
    });
  }
});
