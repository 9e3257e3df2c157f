import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import zlib from 'node:zlib';
import { dates, download, markdown, match, replace } from 'gulp-sluice';
import { Project } from '../support/project.js';
import { servers } from '../support/server.js';

const TEXT = Buffer.from('some text, '.repeat(5000));

describe('a download', () => {
  const serve = servers();

  async function fetched(status, headers, body, { plugins = [], ...options } = {}) {
    const { url } = await serve((_, response) => response.writeHead(status, headers).end(body));
    const [file] = await plugins
      .reduce((files, plugin) => files.pipe(plugin), download(`${url}/data`, options))
      .toArray();
    return buffer(file.contents);
  }

  for (const [headers, body] of [
    [{ 'content-encoding': 'deflate' }, zlib.deflateSync(TEXT)],
    [{ 'content-encoding': 'Deflate' }, zlib.deflateRawSync(TEXT)],
    [{ 'content-encoding': 'deflate, identity, br' }, zlib.brotliCompressSync(zlib.deflateRawSync(TEXT))],
    [{ 'content-encoding': 'gzip, deflate' }, zlib.deflateSync(zlib.gzipSync(TEXT))],
    [{ 'content-encoding': 'deflate, deflate' }, zlib.deflateSync(zlib.deflateRawSync(TEXT))],
    [{ 'content-encoding': 'br', 'transfer-encoding': 'gzip, chunked' }, zlib.gzipSync(zlib.brotliCompressSync(TEXT))],
  ]) {
    it(`undoes ${Object.values(headers).join('; ')}, and fails if that is cut short`, async () => {
      assert.deepEqual(await fetched(200, headers, body), TEXT);
      await assert.rejects(fetched(200, headers, body.subarray(0, -5)), { code: 'HTTP', message: /not whole/ });
    });
  }

  it('takes an empty body for empty under any coding', async () => {
    for (const coding of ['deflate', 'gzip, br', 'deflate, gzip'])
      assert.equal((await fetched(200, { 'content-encoding': coding }, '')).length, 0);
  });

  it('takes neither an unknown transfer coding nor a part for the body', async () => {
    await assert.rejects(
      fetched(200, { 'transfer-encoding': 'compress, chunked' }, 'x'),
      /unknown encoding "compress"/,
    );
    const part = [206, { 'content-range': 'bytes 0-0/9' }, 'x'];
    await assert.rejects(fetched(...part), { code: 'HTTP', message: /206/ });
    assert.equal(String(await fetched(...part, { headers: { Range: 'bytes=0-0' } })), 'x');
  });

  it('is read in the charset of its Content-Type, until a plugin has written UTF-8', async () => {
    const privet = [200, { 'content-type': 'text/plain; charset="KOI8-R"' }, Buffer.from('d0d2c9d7c5d4', 'hex')];
    const plugins = [
      replace('пр', 'П'),
      match('Пивет', { format: 'keep', expect: 'some' }),
      markdown(),
      replace('вет', 'во'),
    ];
    assert.equal(String(await fetched(...privet, { plugins })), '<p>Пиво</p>\n');
    assert.equal(
      String(await fetched(...privet, { plugins: [match(/./, { encoding: 'latin1' })] })).slice(0, 2),
      'Ð\n',
    );
  });

  it('has the type of its Content-Type if its name has no extension', async () => {
    const json = [200, { 'content-type': 'application/vnd.api+json' }, '{"timestamp":0}'];
    assert.equal(String(await fetched(...json, { plugins: [dates()] })), '{"timestamp":"1970-01-01T00:00:00Z"}');
  });

  it('gives the command both', async () => {
    const headers = { 'content-type': 'text/csv; charset=utf-16be' };
    const { url } = await serve((_, response) =>
      response.writeHead(200, headers).end(Buffer.from('timestamp\n0\n', 'utf16le').swap16()),
    );
    const project = new Project();
    assert.equal(await project.start(`dates ${url}/export -o out`).ended, 0);
    assert.equal(project.read('out/export', null).swap16().toString('utf16le'), 'timestamp\n1970-01-01T00:00:00Z\n');
  });

  it('reads every form of date in Retry-After as GMT', async () => {
    const [day, date, month, year, time] = new Date(Date.now() + 3_600_000).toUTCString().replace(',', '').split(' ');
    for (const after of [
      `${day} ${month} ${date.replace(/^0/, ' ')} ${time} ${year}`,
      `Sunday, ${date}-${month}-${year.slice(2)} ${time} GMT`,
    ]) {
      const { url } = await serve((_, response) => response.writeHead(503, { 'retry-after': after }).end());
      const child = new Project().start(`uppercase ${url}`, { through: ['env', 'TZ=Asia/Tokyo'] });
      assert.equal(await child.ended, 2);
      assert.match(child.errors, /try again in (59|60) minutes/);
    }
  });
});
