import assert from 'node:assert/strict';
import fs from 'node:fs';
import { BIN, gulpfile, Project, until } from '../support/project.js';

/** Runs the command on a named pipe that holds some text and then stays open and silent. */
async function onSilentPipe(args, story) {
  const project = new Project();
  project.run('mkfifo', ['pipe']);
  const fd = fs.openSync(project.path('pipe'), 'r+');
  try {
    fs.writeSync(fd, 'abc\n');
    await story(project.start(`${args} pipe`));
  } finally {
    fs.closeSync(fd);
  }
}

describe('a named pipe that stays silent', () => {
  for (const [signal, code] of Object.entries({ SIGINT: 130, SIGTERM: 143 })) {
    it(`is left at ${signal}`, () =>
      onSilentPipe('uppercase', async (child) => {
        await until(() => child.output !== '');
        child.kill(signal);
        assert.equal(await child.ended, code);
      }));
  }

  it('is left by limit once it has enough', () =>
    onSilentPipe('limit 2', async (child) => assert.deepEqual([await child.ended, child.output], [0, 'ab'])));
});

describe('a template that writes to a folder without end', () => {
  for (const [signal, code] of Object.entries({ SIGINT: 130, SIGTERM: 143 })) {
    it(`leaves no temporary file at ${signal}`, async () => {
      const loop = (body) => `{% for i in (1..100000) %}${body}{% endfor %}`;
      const project = new Project({ 'a.liquid': loop(loop('x'.repeat(20))) });
      const child = project.start('template a.liquid -o out');
      await until(() => project.has('out') && fs.readdirSync(project.path('out')).length > 0);
      child.kill(signal);
      assert.equal(await child.ended, code);
      assert.deepEqual(project.tree('out'), {});
    });
  }
});

describe('--throw-deprecation', () => {
  it('finds nothing to throw in a run', () => {
    const task = (name, step) => `defineTask({ name: '${name}', src: 'a', dest: '${name}', steps: () => [${step}] })`;
    const code = `import { PassThrough } from 'node:stream';
export default defineTask({ name: 'all', needs: [${task('ours', 'uppercase()')}, ${task('other', 'new PassThrough({ objectMode: true })')}] });`;
    const project = new Project({ ...gulpfile(code), a: 'a' });
    const { status, stderr } = project.run(process.execPath, [
      '--throw-deprecation',
      '--pending-deprecation',
      BIN,
      'run',
    ]);
    assert.equal(status, 0, stderr);
  });
});
