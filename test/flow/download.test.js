import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { dest, download, flow, uppercase } from 'gulp-sluice';
import { fileNameOf } from '#dist/src/http/urls.js';
import { Project, until } from '../support/project.js';
import { servers } from '../support/server.js';

async function textOf(url, options) {
  for await (const file of download(url, options)) return await text(file.contents);
}

const gzipped = (response, bytes) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(bytes);

describe('download', () => {
  const serve = servers();

  it('gives files with progress, with and without a length, plain or gzipped', async () => {
    const { url } = await serve(({ url: path }, response) => {
      if (path === '/zip.txt') gzipped(response, gzipSync('zip'));
      else if (path === '/chunked.txt') response.write('a', () => response.end('b'));
      else response.end('plain');
    });
    const project = new Project();
    const progress = {};
    const urls = ['plain.txt?key=1', 'chunked.txt', 'zip.txt'].map((name) => `${url}/${name}`);
    await flow(
      download(urls, { onProgress: (event) => (progress[event.url] = event) }),
      uppercase(),
      dest(project.folder),
    ).result();
    assert.deepEqual(project.tree(), { 'chunked.txt': 'AB', 'plain.txt': 'PLAIN', 'zip.txt': 'ZIP' });
    assert.deepEqual(progress[urls[0]], { url: urls[0], received: 5, total: 5 });
    assert.deepEqual(progress[urls[1]], { url: urls[1], received: 2, total: undefined });
  });

  it('follows redirects, with credentials only within the origin', async () => {
    const other = await serve((_, response) => response.end('there'));
    const first = await serve(({ url }, response) =>
      response.writeHead(302, { location: url === '/a' ? '/b' : other.url }).end(),
    );
    assert.equal(
      await textOf(`${first.url.replace('//', '//me:secret@')}/a`, { headers: { 'X-Key': 'k', Accept: 'text/plain' } }),
      'there',
    );
    const sent = ({ headers }) => [headers.authorization, headers['x-key'], headers.accept];
    assert.deepEqual(sent(first.requests[1]), ['Basic bWU6c2VjcmV0', 'k', 'text/plain']);
    assert.deepEqual(sent(other.requests[0]), [undefined, undefined, 'text/plain']);
  });

  it('follows a redirect to a name in plain UTF-8', async () => {
    const { url } = await serve(({ url: path }, response) =>
      path === '/' ? response.socket.end('HTTP/1.1 302 Found\r\nLocation: /café\r\n\r\n') : response.end(path),
    );
    assert.equal(await textOf(url), '/caf%C3%A9');
  });

  it('takes an empty body that is labelled gzip', async () => {
    const { url } = await serve((_, response) => gzipped(response));
    assert.equal(await textOf(url), '');
  });

  it('holds many bodies open without a warning', async () => {
    const { url } = await serve((_, response) => response.end('x'.repeat(300_000)));
    const warnings = [];
    const note = (warning) => warnings.push(warning.message);
    process.on('warning', note);
    for (const { contents } of await download(Array(12).fill(url)).toArray()) await text(contents);
    process.off('warning', note);
    assert.deepEqual(warnings, []);
  });

  it('refuses a header without a value at the call', () => {
    const options = { headers: { authorization: undefined } };
    assert.throws(() => download('http://127.0.0.1/', options), { code: 'OPTION', message: /header authorization/ });
  });

  for (const status of [429, 503]) {
    it(`tries again after ${status}, when Retry-After says`, async () => {
      const times = [];
      const { url } = await serve((_, response) =>
        times.push(Date.now()) === 1 ? response.writeHead(status, { 'retry-after': 1 }).end() : response.end('ok'),
      );
      assert.equal(await textOf(url), 'ok');
      assert.ok(times[1] - times[0] >= 990);
    });
  }

  const begin = (response, headers) => response.writeHead(200, headers).write('part');
  for (const [fault, handle, expected, requests = 1] of [
    [
      '404',
      (response) => response.writeHead(404).end(),
      { code: 'HTTP', message: /^http:\/\/127\.0\.0\.1:\d+\/a: .*404 Not Found$/ },
    ],
    ['503 every time', (response) => response.writeHead(503, { 'retry-after': 0 }).end(), { message: /503/ }, 2],
    [
      'a very long Retry-After',
      (response) => response.writeHead(429, { 'retry-after': 3600 }).end(),
      { message: /in 60 minutes/ },
    ],
    [
      'a circle of redirects',
      (response) => response.writeHead(301, { location: '/a' }).end(),
      { message: /redirects/ },
      21,
    ],
    [
      'a redirect to a file',
      (response) => response.writeHead(301, { location: 'file:///a' }).end(),
      { message: /not an http/ },
    ],
    [
      'a change of protocol',
      (response) => response.socket.write('HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n'),
      { code: 'HTTP', message: /101/ },
    ],
    ['no answer', () => {}, { code: 'HTTP', message: /timeout/ }, 2],
    ['a stall', (response) => begin(response), { code: 'HTTP', message: /timeout/ }],
    [
      'a cut body',
      (response) => (begin(response, { 'content-length': 9 }), response.socket.end()),
      { code: 'HTTP', message: /cut off after 4 bytes/ },
    ],
    ['a cut chunked body', (response) => response.write('a', () => response.socket.end()), { message: /cut off/ }],
    ['cut gzip', (response) => gzipped(response, gzipSync('abc').subarray(0, -4)), { code: 'HTTP', message: /gzip/ }],
    ['a length past maxBytes', (response) => begin(response, { 'content-length': 1001 }), { code: 'LIMIT' }],
    [
      'gzip that grows past maxBytes',
      (response) => gzipped(response, gzipSync(Buffer.alloc(1e5))),
      { code: 'LIMIT', message: /maxBytes/ },
    ],
  ]) {
    it(`fails on ${fault}, and leaves no file and no socket`, async () => {
      const server = await serve((_, response) => handle(response));
      const project = new Project();
      const timeout = expected.message?.source === 'timeout' ? 1500 : undefined;
      const files = download(`${server.url}/a?key=secret`, { timeout, retries: 1, maxBytes: 1000 });
      await assert.rejects(flow(files, uppercase(), dest(project.folder)).result(), expected);
      await until(() => server.sockets.size === 0);
      assert.deepEqual([project.tree(), server.requests.length], [{}, requests]);
    });
  }

  it('does not take a slow reader for a stall', async () => {
    const { url } = await serve((_, response) => response.end('x'.repeat(1e6)));
    const [{ contents }] = await download(url, { timeout: 1500 }).toArray();
    contents.read(0);
    await delay(2000);
    assert.equal((await text(contents)).length, 1e6);
  });

  it('hangs up at abort, before and during the body', async () => {
    for (const handle of [() => {}, (_, response) => begin(response)]) {
      const server = await serve(handle);
      const handleOfFlow = flow(
        download([`${server.url}/a`, `${server.url}/b`]),
        uppercase(),
        dest(new Project().folder),
      );
      await until(() => server.requests.length > 0).then(() => delay(30));
      handleOfFlow.abort();
      await assert.rejects(handleOfFlow.result(), { name: 'AbortError' });
      await until(() => server.sockets.size === 0);
    }
  });

  it('gives each file a plain name', () => {
    const names = {
      '/a/caf%C3%A9.txt?x': 'café.txt',
      '/..%2F..%2Fx': '_._.._x',
      '/%2e%2e': 'index',
      '/': 'index',
      '/a%5Cb%00%': 'a_b_%',
      '/.bashrc': '_bashrc',
      '/nul.txt': '_nul.txt',
    };
    for (const [path, name] of Object.entries(names))
      assert.equal(fileNameOf(new URL(`http://localhost${path}`)), name);
    assert.throws(() => download('file:///a'), { code: 'OPTION' });
  });
});
