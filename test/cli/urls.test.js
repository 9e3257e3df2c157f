import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { Project } from '../support/project.js';
import { servers } from '../support/server.js';

describe('URLs as inputs', () => {
  const serve = servers();
  async function run(project, args, exit = 0, options) {
    const child = project.start(args, options);
    assert.equal(await child.ended, exit, child.errors);
    return child;
  }

  it('go to stdout in order with files, and are read by their names', async () => {
    const { url } = await serve((_, response) => response.end('timestamp\n0\n'));
    const project = new Project({ 'a.txt': 'file\n' });
    assert.equal((await run(project, `uppercase ${url}/x a.txt`)).output, 'TIMESTAMP\n0\nFILE\n');
    assert.equal((await run(project, `dates ${url}/d.csv?x=1`)).output, 'timestamp\n1970-01-01T00:00:00Z\n');
  });

  it('stay inside -o, are fetched every time, and are never taken for deleted', async () => {
    const { url } = await serve((_, response, count) => response.end(`*${count}*`));
    const project = new Project();
    for (const path of ['..%2F..%2Fa.md', 'b.md', 'b.md'])
      await run(project, `markdown ${url}/${path} -o out --incremental`);
    assert.deepEqual(project.tree('out'), { '_._.._a.html': '<p><em>1</em></p>\n', 'b.html': '<p><em>3</em></p>\n' });
  });

  it('fail with one message, and leave the old output', async () => {
    const { url } = await serve(({ url: path }, response) =>
      path.includes('gone') ? response.writeHead(404).end() : response.write('x'.repeat(2000)),
    );
    const project = new Project({ 'out/a': 'old' });
    for (const [args, message] of [
      [`${url}/gone -o out`, /\/gone: the server answered 404/],
      [`${url}/a -o out --timeout 200ms`, /\/a: no data for 0\.2 s/],
      [`${url}/a -o out --max-bytes 1kb`, /maxBytes \(1 KiB\)/],
      [`${url}/a --timeout 5`, /with its unit/],
      [`${url}/a --in-place`, /cannot be edited in place/],
      [`${url}/a?1 ${url}/a?2 -o out`, /is also that of/],
    ]) {
      assert.match((await run(project, `uppercase ${args}`, 2)).errors, message);
    }
    assert.deepEqual(project.tree('out'), { a: 'old' });
  });

  it('are left when limit has enough, as is an endless pipe', async () => {
    const { url } = await serve((_, response) => response.write('y'.repeat(10_000)));
    assert.equal((await run(new Project(), `limit 3 ${url}`)).output, 'yyy');
    assert.equal(new Project().shell('yes | sluice limit 10').stdout, 'y\n'.repeat(5));
  });

  it('show percent on a terminal if the size is known, and else bytes', async () => {
    for (const [headers, progress] of [
      [{ 'content-length': 100_000 }, /a {2}█*░+ \d+% {2}[\d.]+ KiB/],
      [{}, /a {2}[\d.]+ KiB/],
    ]) {
      // The body trickles in until its progress has shown.
      const { url } = await serve(async (_, response) => {
        let left = 98_000;
        response.writeHead(200, headers).write('x'.repeat(2000));
        for (; left > 0 && !progress.test(child.output); left -= 100) await delay(50, response.write('x'.repeat(100)));
        response.end('x'.repeat(left));
      });
      const child = new Project().start(`uppercase ${url}/a -o out`, { onTerminal: true });
      assert.equal(await child.ended, 0);
      assert.match(child.output, progress);
    }
  });
});
