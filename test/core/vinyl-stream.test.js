import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { dates, match, SluiceError, toByteStream, uppercase } from 'gulp-sluice';
import PluginError from 'plugin-error';
import Vinyl from 'vinyl';
import { streamOf, throughVinyl } from '../support/routes.js';

const file = (name, contents, more) => new Vinyl({ path: `/in/${name}`, contents, ...more });

describe('a plugin on vinyl files', () => {
  it('passes null contents, and keeps order and properties', async () => {
    const files = [
      file('a', streamOf([Buffer.from('a')])),
      file('b', null),
      file('c', Buffer.from('c'), { data: { n: 1 } }),
    ];
    const out = await Readable.from(files).pipe(uppercase()).toArray();
    assert.deepEqual(
      out.map((one) => one.basename),
      ['a', 'b', 'c'],
    );
    assert.deepEqual([String(await buffer(out[0].contents)), out[1].contents, out[2].data], ['A', null, { n: 1 }]);
  });

  it('fails with a PluginError that tells the place', async () => {
    const error = await throughVinyl(dates(), Buffer.from('[\n{"timestamp":"soon"}]'), 'posts.json').catch(
      (thrown) => thrown,
    );
    assert.ok(error instanceof PluginError && error instanceof SluiceError);
    assert.deepEqual([error.plugin, error.code, error.lineNumber, error.column], ['dates', 'VALUE', 2, 14]);
    assert.match(String(error), /^posts\.json:2:14: "soon" is not a date/);
  });

  it('fails on contents that close before their end, and on contents that fail', async () => {
    for (const [cause, message] of [
      [undefined, /encoding: false/],
      [new Error('disk on fire'), /disk on fire/],
    ]) {
      const contents = new PassThrough();
      setImmediate(() => contents.destroy(cause));
      await assert.rejects(throughVinyl(uppercase(), contents), { code: 'IO', message });
    }
  });

  it('keeps a failure for a reader that comes late', async () => {
    const plugin = dates();
    plugin.write(file('a.json', streamOf([Buffer.from('{')])));
    const [[passed]] = await Promise.all([
      new Promise((resolve) => plugin.once('data', (one) => resolve([one]))),
      once(plugin, 'error'),
    ]);
    await assert.rejects(buffer(passed.contents), { code: 'SYNTAX' });
  });

  it('reads no further than its reader, and closes the source when the reader leaves', async () => {
    let made = 0;
    const endless = new Readable({ read: () => endless.push(Buffer.alloc(1 << 16, 97 + (made++ % 26))) });
    const [passed] = await once(uppercase().end(file('a', endless)), 'data');
    for (let turn = 0; turn < 50; turn++) await nextTurn();
    assert.ok(made < 10, `${made} chunks`);
    passed.contents.destroy();
    await once(endless, 'close');
  });

  it('needs no reader as a check or for its events', async () => {
    const files = () => Array.from({ length: 60 }, (_, index) => file(`${index}`, Buffer.from(`n${index}`)));
    await assert.rejects(pipeline(files(), match('n59', { expect: 'none' })), { code: 'EXPECT' });
    let count = 0;
    await pipeline(
      files(),
      match('n').on('match', () => count++),
    );
    assert.equal(count, 60);
  });

  it('does not swallow the error of an old stream that it is piped to', () => {
    const old = () => Object.assign(new EventEmitter(), { _writableState: { destroyed: true } });
    const error = new Error('disk full');
    assert.throws(() => uppercase().pipe(old()).emit('error', error), error);
    const heard = [];
    uppercase()
      .pipe(old().once('error', (one) => heard.push(one)))
      .emit('error', error);
    assert.deepEqual(heard, [error]);
  });

  it('says what to use for bytes', async () => {
    await assert.rejects(pipeline([Buffer.from('a')], uppercase()), { code: 'OPTION', message: /toByteStream/ });
  });

  it('warns of a file that gulp.src has decoded', async () => {
    const { warnings } = await throughVinyl(uppercase(), Buffer.from(Buffer.of(0x89, 0x50).toString()));
    assert.match(warnings[0], /encoding: false/);
  });
});

describe('toByteStream', () => {
  it('holds a fast writer back until there is a reader', async () => {
    const stream = toByteStream(uppercase());
    let isTaken = false;
    stream.end(Buffer.alloc(1 << 22, 'a'), () => (isTaken = true));
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    assert.ok(!isTaken && stream.readableLength < 1 << 18);
    assert.ok((await buffer(stream)).equals(Buffer.alloc(1 << 22, 'A')));
  });

  it('refuses a stream that is not ours', () => {
    assert.throws(() => toByteStream(new PassThrough()), { code: 'OPTION' });
  });
});
