import assert from 'node:assert/strict';
import { serve } from 'gulp-sluice';
import { Project, until } from '../support/project.js';
import { closeServers, serving } from './serving.js';

describe('serve', () => {
  afterEach(closeServers);

  it('refuses wrong arguments', async () => {
    const project = new Project({ 'a.md': '' });
    await assert.rejects(serve(project.path('b'), { port: 0 }), /b: no such file or directory$/);
    await assert.rejects(serve(project.path('a.md'), { port: 0 }), /a\.md: only a folder can be served$/);
    await assert.rejects(serve(project.path(), { port: 70_000 }), /port must be a whole number, from 0 to 65535/);
  });

  it('loads HTTP only when called, and leaves nothing running once closed', () => {
    const project = new Project({
      'main.mjs': `import { serve } from 'gulp-sluice';
const hasHttp = () => process.moduleLoadList.includes('NativeModule http');
console.log(hasHttp());
const server = await serve('.', { port: 0, log: false });
console.log(hasHttp(), (await fetch(server.url)).status);
await server.close();`,
    });
    const { status, stdout } = project.run(process.execPath, ['main.mjs']);
    assert.deepEqual([status, stdout], [0, 'false\ntrue 200\n']);
  });
});

describe('sluice serve', () => {
  afterEach(closeServers);

  it('prints its URL and its log, until it is interrupted', async () => {
    const child = new Project({ 'docs/a.md': '# A' }).start('serve docs --port 0');
    await until(() => child.output.endsWith('\n'));
    assert.match(child.output, /^http:\/\/127\.0\.0\.1:\d+\n$/);
    assert.match(await (await fetch(`${child.output.trim()}/a.md`)).text(), /<title>A</);
    await until(() => / GET \/a\.md 200 ".+"\n$/.test(child.output));
    child.kill('SIGINT');
    assert.deepEqual([await child.ended, child.errors], [130, '']);
  });

  it('says that a port is in use', async () => {
    const { port, project } = await serving({ 'a.md': '' });
    assert.equal(
      project.sluice(`serve --port ${port}`, { exit: 2 }).stderr,
      `sluice: cannot listen on 127.0.0.1:${port}: port ${port} is already in use; choose another, or 0 for any free one\n`,
    );
  });
});
