import assert from 'node:assert/strict';
import fs from 'node:fs';
import { closeServers, serving } from './serving.js';

const withoutScript = (html) => html.replace(/<script>[^]*?<\/script>/, '');
const links = (html) => Array.from(html.matchAll(/<li><a href="(.*?)">/g), ([, href]) => href);

describe('the routes of serve', () => {
  afterEach(closeServers);

  it('give the page that the command writes, under .md and .html', async () => {
    const { get, project } = await serving({ 'a.md': '# Locks\n\n[Weirs](b.md#top)\n' });
    const { stdout } = project.sluice('markdown site/a.md --page');
    for (const url of ['/a.md', '/a.html']) {
      const { status, headers, body } = await get(url);
      assert.deepEqual([status, headers['content-type']], [200, 'text/html; charset=utf-8']);
      assert.equal(withoutScript(body), stdout);
    }
  });

  it('prefer a real .html, and add the reload script only for a browser', async () => {
    const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
    const { get } = await serving({ 'a.md': '# No', 'a.html': '<p>Yes', 'wide.html': wide('<p>é') });
    assert.equal((await get('/a.html')).body, '<p>Yes');
    assert.match((await get('/a.html', { Accept: 'text/html' })).body, /^<p>Yes<script>/);
    assert.match((await get('/wide.html', { Accept: 'text/html' })).bytes.toString('utf16le'), /^\ufeff<p>é<script>/);
  });

  it('break the lines of a text, in any encoding', async () => {
    const text = 'é < b\r\nc';
    const { get } = await serving({ 'a.txt': text, 'b.txt': Buffer.from(`\ufeff${text}`, 'utf16le'), 'c.txt': '' });
    for (const url of ['/a.txt', '/b.txt']) assert.match((await get(url)).body, /<p>é &lt; b<br>\r\nc<\/p>/);
    assert.match((await get('/c.txt')).body, /<h1>c.txt<\/h1>\n.*<p><\/p>/);
  });

  it('limit the source, not the page', async () => {
    const { get } = await serving({ 'a.md': '*😀b*cdef', 'a.txt': '<😀bcdef' });
    assert.match((await get('/a.md?limit=4')).body, /<p><em>😀b<\/em><\/p>[^]*<\/html>/);
    assert.match((await get('/a.txt?limit=2')).body, /<p>&lt;😀<\/p>[^]*<\/html>/);
    assert.match((await get('/a.txt?limit=0')).body, /<p><\/p>/);
  });

  it('send a raw file as it is', async () => {
    const { get } = await serving({ 'a.md': '\ufeff# A\r\n' });
    const { headers, body } = await get('/a.md?raw');
    assert.deepEqual([headers['content-type'], body], ['text/markdown; charset=utf-8', '\ufeff# A\r\n']);
  });

  it('give static files types, ranges and validators', async () => {
    const { get } = await serving({ 'a.css': '0123456789', '50% #1?.svg': '<svg/>' });
    const { headers } = await get('/a.css');
    assert.deepEqual([headers['content-type'], headers['cache-control']], ['text/css; charset=utf-8', 'no-cache']);
    assert.equal((await get('/a.css', { 'If-None-Match': headers.etag })).status, 304);
    for (const [range, part] of Object.entries({ '2-4': '234', '0-0': '0', '-3': '789', '8-': '89' })) {
      const { status, body } = await get('/a.css', { Range: `bytes=${range}` });
      assert.deepEqual([status, body], [206, part]);
    }
    const beyond = await get('/a.css', { Range: 'bytes=20-' });
    assert.deepEqual([beyond.status, beyond.headers['content-range']], [416, 'bytes */10']);
    assert.equal((await get('/50%25%20%231%3F.svg')).headers['content-type'], 'image/svg+xml');
  });

  it("show a folder's index, or else a listing", async () => {
    const { get } = await serving({ 'z/index.md': '# Z', 'y/index.html': 'Y', '10.md': '', '9 #.md': '' });
    assert.match((await get('/z/')).body, /<title>Z</);
    assert.equal((await get('/y/')).body, 'Y');
    assert.deepEqual(links((await get('/')).body), ['y/', 'z/', '9%20%23.md', '10.md']);
    assert.equal((await get('//z?limit=1')).headers.location, '/z/?limit=1');
  });

  it('never fail /favicon.ico, and know no other missing file', async () => {
    const { get, write } = await serving({ 'a.md': '' });
    assert.equal((await get('/favicon.ico')).status, 204);
    write({ 'favicon.ico': 'icon' });
    assert.equal((await get('/favicon.ico')).body, 'icon');
    for (const url of ['/b.md', '/b.html', '/a.md/', '/a.md/b', `/${'a'.repeat(5000)}`]) {
      assert.equal((await get(url)).status, 404, url);
    }
  });

  it('answer HEAD without a body, and no other method', async () => {
    const { get } = await serving({ 'a.md': 'a', 'a.txt': 'a', 'a.css': 'a' });
    for (const url of ['/a.md', '/a.txt', '/a.css', '/']) {
      const { status, body } = await get(url, {}, 'HEAD');
      assert.deepEqual([status, body], [200, '']);
    }
    const { status, headers } = await get('/a.md', {}, 'DELETE');
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD']);
  });

  it('answer a client that offers an upgrade to HTTP/2', async () => {
    const { get } = await serving({ 'a.bin': Buffer.alloc(5_000_000) });
    assert.equal((await get('/a.bin', { Connection: 'Upgrade', Upgrade: 'h2c' })).bytes.length, 5_000_000);
  });

  it('show why a page fails, until it is mended', async () => {
    const { get, path } = await serving({ 'a.md': '---\ntitle: [\n---\n' });
    const { status, body } = await get('/a.md');
    assert.equal(status, 500);
    assert.match(body, /<code>a\.md:\d+:\d+: /);
    fs.writeFileSync(path('a.md'), '# Mended');
    assert.equal((await get('/a.md')).status, 200);
  });
});
