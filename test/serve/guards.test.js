import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { until } from '../support/project.js';
import { closeServers, serving } from './serving.js';

const SECRET = 'the combination';

async function assertNothing(answer, statuses, label) {
  const { status, body } = await answer;
  assert.ok(statuses.includes(status), `${label}: ${status}`);
  assert.ok(!body.includes(SECRET), label);
}

describe('the guards of serve', () => {
  afterEach(closeServers);

  it('let no spelling of .. out of the root', async () => {
    const { get, project } = await serving({ 'in/a.md': '', '../out.md': SECRET, '../site-two/out.md': SECRET });
    const dots = ['..', '%2e%2e', '.%2E', '%252e%252e', '%c0%ae%c0%ae', '%u002e%u002e', '%ef%bc%8e%ef%bc%8e', '..%00'];
    const ups = dots.flatMap((dot) => ['/', '%2f', '\\', '%5C', '%252f', '//'].map((slash) => dot + slash));
    const urls = ups.flatMap((up) => [`/${up}out.md`, `/in/${up}${up}out.html`, `/${up}site-two/out.md?raw`, `/${up}`]);
    for (const url of [...urls, '../out.md', project.path('out.md'), `/${project.path('out.md')}`]) {
      await assertNothing(get(url), [400, 404], url);
    }
  });

  it('follow symlinks only to what could be served anyway', async () => {
    const outside = { 'out.md': '../site-two/out.md', 'index.md': 'out.md', away: '../site-two' };
    const links = { ...outside, env: '.env', loop: 'loop', 'b.md': 'a.md' };
    const { get } = await serving({ 'a.md': '# A', '.env': SECRET, '../site-two/out.md': SECRET }, { links });
    for (const url of ['/out.md', '/out.md?raw', '/out.html', '/away', '/away/', '/away/out.md', '/env', '/loop']) {
      await assertNothing(get(url), [404], url);
    }
    assert.deepEqual((await get('/')).body.match(/(?<=<li><a href=")[^"]*/g), ['a.md', 'b.md']);
    assert.match((await get('/b.md')).body, /<title>A</);
  });

  it('hide dot-files', async () => {
    const { get } = await serving({ '.env': SECRET, '.git/config': SECRET, 'in/.a.md': SECRET });
    for (const url of ['/.env', '/%2eenv?raw', '/.git', '/.git/', '/.git/config', '/in/.a.html', '/in%2f.a.md']) {
      await assertNothing(get(url), [404], url);
    }
    assert.doesNotMatch((await get('/')).body + (await get('/in/')).body, /\.env|\.git|\.a\.md/);
  });

  it('do not open a named pipe', async () => {
    const { get, project } = await serving({ 'a.md': '' });
    assert.equal(project.run('mkfifo', ['site/pipe.txt']).status, 0);
    assert.equal((await get('/pipe.txt')).status, 404);
  });

  it('answer only to names of this machine', async () => {
    const { get } = await serving({ 'a.md': SECRET });
    for (const Host of ['other.test', 'localhost.other.test:7000', '127.0.0.1.other.test', 'notlocalhost', '']) {
      await assertNothing(get('/a.md', { Host }), [403], Host);
    }
    for (const Host of ['localhost', 'LOCALHOST:8080', 'docs.localhost:1', '127.0.0.1', '[::1]:7000']) {
      assert.equal((await get('/a.md', { Host })).status, 200, Host);
    }
  });

  it('tell only their own pages of changes', async () => {
    const { open, url } = await serving({ 'a.md': '' });
    const handshake = {
      Connection: 'Upgrade',
      Upgrade: 'websocket',
      'Sec-WebSocket-Version': 13,
      'Sec-WebSocket-Key': Buffer.alloc(16).toString('base64'),
    };
    const status = async (headers) =>
      String(await once(open('/.sluice/reload', { ...handshake, ...headers }), 'data')).split(' ')[1];
    assert.equal(await status({ Origin: url }), '101');
    assert.equal(await status({ Origin: 'http://other.test' }), '404');
    assert.equal(await status({ Origin: 'http://other.test', Host: 'other.test' }), '403');
  });

  it('give 400 for a malformed URL or limit', async () => {
    const { get } = await serving({ 'a.md': SECRET });
    const limits = ['x', '', '-1', '1.5', '1e3', '1&limit=x'].map((limit) => `/a.md?limit=${limit}`);
    for (const url of ['/%', '/%zz', '/%ff', '/a.md%00', '/a b', '/\x01', '*', ...limits]) {
      await assertNothing(get(url), [400], url);
    }
  });

  it('keep HTML in a name, a title or an error as text', async () => {
    const name = `"><img src=x onerror='alert(1)'>`;
    const { get } = await serving({
      [`${name}.md`]: 'No title',
      [`${name}.txt`]: name,
      [`${name}/${name}.md`]: '---\na: [\n---\n',
      'title.md': `---\ntitle: ${JSON.stringify(`</title></head>${name}`)}\n---\n`,
    });
    const url = `/${encodeURIComponent(name)}`;
    for (const one of ['/', `${url}.md`, `${url}.txt`, `${url}/`, `${url}${url}.md`, '/title.md', `/?limit=${url}`]) {
      const { body } = await get(one);
      assert.match(body, /&gt;&lt;img src=x/, one);
      assert.doesNotMatch(body, /<img/, one);
    }
  });

  it('log one line for a request, whatever its user agent', async () => {
    const { get, log } = await serving({ 'a.md': '' });
    for (const agent of ['plain/1.0', 'a\t"b"\x85\x9b2J', 'a\x1b[2J', 'a\nforged', 'a\rforged']) {
      await get('/a.md?x=%0a', { 'User-Agent': agent });
    }
    await until(() => log.length === 5);
    assert.deepEqual(
      log.map((line) => line.replace(/^\d{4}-\d\d-\d\dT[\d:.]{12}Z /, '')),
      [
        'GET /a.md?x=%0a 200 "plain/1.0"',
        String.raw`GET /a.md?x=%0a 200 "a\t\"b\"\u0085\u009b2J"`,
        ...Array(3).fill('- - 400 "-"'),
      ],
    );
  });

  for (const name of ['big.bin', 'big.txt', 'big.html']) {
    it(`release ${name} when the client hangs up`, async function () {
      if (!fs.existsSync('/proc/self/fd')) this.skip();
      const { get, path, port } = await serving({ [name]: Buffer.alloc(40_000_000, 'a line\n') });
      const isOurs = (fd) => {
        try {
          return fs.readlinkSync(`/proc/self/fd/${fd}`) === path(name);
        } catch {
          return false; // Closed since the folder was read.
        }
      };
      const openCount = () => fs.readdirSync('/proc/self/fd').filter(isOurs).length;
      const socket = net.connect(port, '127.0.0.1');
      // The second request waits behind the first.
      socket.write(`GET /${name} HTTP/1.1\r\nHost: localhost\r\nAccept: text/html\r\n\r\n`.repeat(2));
      await once(socket, 'readable');
      assert.equal(openCount(), 1);
      socket.destroy();
      await until(() => openCount() === 0);
      assert.equal((await get('/')).status, 200);
    });
  }
});
