import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { channel, flow, from, limit, lines, paginate, toByteStream } from 'gulp-sluice';
import { gulpfile, Project, until } from '../support/project.js';
import { cut, utf16le } from '../support/routes.js';

const boom = new Error('boom');
async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

describe('from', () => {
  it('takes strings by code point, bytes whole, and promises', async () => {
    assert.deepEqual(await all(from('a😀')), ['a', '😀']);
    assert.deepEqual(await all(from(Buffer.of(1, 2))), [Buffer.of(1, 2)]);
    assert.deepEqual(await all(from(Promise.resolve([1]))), [[1]]);
    assert.deepEqual(await all(from(Promise.resolve(Readable.from([1, 2])))), [1, 2]);
    await assert.rejects(all(from(Promise.reject(boom))), boom);
    await assert.rejects(all(from([1, null, 2])), /null/);
    assert.throws(() => from(5), { code: 'OPTION' });
  });

  it('keeps what an emitter says before anyone reads, and pauses it if it can', async () => {
    const emitter = Object.assign(new EventEmitter(), { pause: () => (emitter.isPaused = true), resume() {} });
    const stream = from(emitter);
    emitter.emit('data', 1);
    emitter.emit('error', boom);
    assert.ok(emitter.isPaused);
    const items = stream[Symbol.asyncIterator]();
    assert.equal((await items.next()).value, 1);
    await assert.rejects(items.next(), boom);
  });

  it('closes a source that was never read, and one that has stalled', async () => {
    for (const isRead of [false, true]) {
      const source = new PassThrough();
      const stream = isRead ? from(source).resume() : from(source);
      await nextTurn();
      await once(stream.destroy(), 'close');
      assert.ok(source.closed);
    }
  });
});

describe('flow', () => {
  it('needs only write and end of a sink, and waits for what they return', async () => {
    const log = [];
    await flow('ab', {
      write: async (item) => log.push(await nextTurn(item)),
      end: async () => log.push(await nextTurn('end')),
    }).result();
    assert.deepEqual(log, ['a', 'b', 'end']);
  });

  it("feeds a child process's stdin to the end", async () => {
    const child = spawn('cat');
    const output = all(child.stdout);
    async function* slowly() {
      for (const letter of 'abc') yield await nextTurn(letter);
    }
    await flow(slowly(), child.stdin).result();
    assert.equal((await output).join(''), 'abc');
  });

  it('does not destroy a sink that it has ended', async () => {
    const log = [];
    await flow([], { write() {}, end: () => log.push('end'), destroy: () => log.push('destroy') }).result();
    assert.deepEqual(log, ['end']);
  });

  it('fails when someone else ends or closes the sink', async () => {
    const stream = new Writable({ write: (_chunk, _encoding, done) => (done(), stream.end()) });
    const stalled = new PassThrough();
    stalled.write('a');
    const emitter = Object.assign(new EventEmitter(), { write: () => (emitter.emit('close'), false), end() {} });
    await assert.rejects(flow(stalled, stream).result(), /closed before the end/);
    await assert.rejects(flow('ab', emitter).result(), /closed before the end/);
  });

  it('refuses a stream that has been used up', () => {
    assert.throws(() => flow('a', new PassThrough().end()), /stage 1 has ended already/);
  });

  it('closes the later stages when a stage throws at once', async () => {
    const project = new Project();
    const broken = () => {
      throw boom;
    };
    for (const name of ['out', 'missing/out']) {
      const sink = fs.createWriteStream(project.path(name));
      await assert.rejects(flow('a', broken, sink).result(), boom);
      assert.ok(sink.closed);
    }
  });

  it('lets a timer stop a source that never waits', () => {
    const project = new Project(
      gulpfile(`function* endless() { for (;;) yield 1; }
        for (const source of [endless(), paginate((page = 0) => ({ items: [], next: page + 1 }))]) {
          const running = flow(source);
          setTimeout(() => running.abort('stopped'), 20);
          await running.result().catch(console.log);
        }
        const stream = from(endless()).resume();
        setTimeout(() => stream.destroy(), 20);`),
    );
    assert.equal(project.run(process.execPath, ['gulpfile.mjs']).stdout, 'stopped\nstopped\n');
  });

  it('takes web streams as stages', async () => {
    const seen = [];
    await flow(
      [Buffer.from('é')],
      new TextDecoderStream(),
      new WritableStream({ write: (text) => void seen.push(text) }),
    ).result();
    assert.deepEqual(seen, ['é']);
  });

  it('ends, and closes an endless source, when a stage has had enough', async () => {
    async function* first(items) {
      for await (const item of items) return yield item;
    }
    for (const stages of [
      [toByteStream(limit(1))],
      [new PassThrough(), first],
      [toByteStream(limit(1)), new PassThrough()],
    ]) {
      const endless = new Readable({ read: () => setImmediate(() => endless.push('y')) });
      assert.match((await all(flow(endless, ...stages))).join(''), /^y+$/);
      assert.ok(endless.closed);
    }
  });

  it('aborts a flow that has stalled, for both the iterator and the result', async () => {
    const handle = flow(new Promise(() => {}), async function* (items) {
      yield* items;
    });
    setImmediate(() => handle.abort());
    await assert.rejects(all(handle), { name: 'AbortError' });
    await assert.rejects(handle.result(), { name: 'AbortError' });
  });

  it('can be iterated in the turn of result(), but not later', async () => {
    const [early, late] = [flow('ab'), flow('ab')];
    const results = [early.result(), late.result()];
    assert.deepEqual(await all(early), ['a', 'b']);
    await Promise.all(results);
    await assert.rejects(all(late), /draining/);
  });

  it('refuses a sink in the middle', () => {
    assert.throws(() => flow([], { write() {}, end() {} }, new PassThrough()), { code: 'OPTION', message: /stage 1/ });
  });

  it('closes the source and the other stages when one is refused, and hears their errors', async () => {
    const project = new Project();
    const parts = [fs.createReadStream(project.path('missing')), fs.createWriteStream(project.path('missing/out'))];
    assert.throws(() => flow(parts[0], 'no stage', parts[1]), { code: 'OPTION', message: /stage 1/ });
    await until(() => parts.every((part) => part.closed));
  });

  it('names a stage that returns no items', () => {
    assert.throws(() => flow([1], new PassThrough(), () => {}), { code: 'OPTION', message: /^what stage 2 returns/ });
  });

  it('waits for items that are promises, and closes the source if one fails', async () => {
    let isClosed = false;
    function* promises() {
      try {
        yield nextTurn(1);
        yield Promise.reject(boom);
      } finally {
        isClosed = true;
      }
    }
    const seen = [];
    await assert.rejects(flow(promises(), { write: (item) => seen.push(item), end() {} }).result(), boom);
    assert.deepEqual([seen, isClosed], [[1], true]);
  });

  it('passes 1 GB to a slow reader in flat memory', () => {
    const project = new Project(
      gulpfile(`import { PassThrough } from 'node:stream';
      let made = 0, taken = 0, lead = 0, peak = 0;
      function* chunks() { while (made < 2 ** 14) yield (made++, Buffer.alloc(2 ** 16)); }
      for await (const chunk of flow(chunks(), new PassThrough())) {
        taken += chunk.length;
        lead = Math.max(lead, made - taken / 2 ** 16);
        if (made % 64 === 0) peak = Math.max(peak, process.memoryUsage.rss()), await new Promise((resolve) => setTimeout(resolve, 1));
      }
      console.log(JSON.stringify({ taken, lead, peak }));`),
    );
    const { taken, lead, peak } = JSON.parse(project.run(process.execPath, ['gulpfile.mjs']).stdout);
    assert.ok(taken === 2 ** 30 && lead < 10 && peak < 200e6, `${lead} chunks ahead, ${peak} bytes`);
  });
});

describe('channel', () => {
  const states = (stream) => [stream.isEnding(), stream.isEnded(), stream.isEndingOrEnded()];

  it('is ending from end() until all is read', async () => {
    const stream = channel();
    assert.deepEqual(states(stream), [false, false, false]);
    stream.end(1);
    assert.deepEqual(states(stream), [true, false, true]);
    assert.deepEqual(await all(stream), [1]);
    await stream.result();
    assert.deepEqual(states(stream), [false, true, true]);
  });

  it('calls every callback once when the reader takes one item and leaves', async () => {
    for (const count of [3, 100]) {
      const stream = channel();
      const calls = Array(count + 1).fill(0);
      for (let index = 0; index < count; index++) stream.write(index, () => calls[index]++);
      stream.end(() => calls[count]++);
      for await (const item of stream) if (item === 0) break;
      await stream.result();
      await nextTurn();
      assert.deepEqual(calls, Array(count + 1).fill(1));
    }
  });

  it('is a target for pipe and pipeline', async () => {
    const items = [...Array(100).keys()];
    assert.deepEqual(await all(Readable.from(items).pipe(channel())), items);
    const stream = channel();
    assert.deepEqual((await Promise.all([all(stream), pipeline(items, stream)]))[0], items);
  });

  it('fails by abort, and by a write after the end', async () => {
    const [aborted, ended] = [channel(), channel().end()];
    aborted.abort(boom);
    await assert.rejects(all(aborted), boom);
    await assert.rejects(aborted.result(), boom);
    assert.equal((await new Promise((resolve) => ended.write(1, resolve))).code, 'ERR_STREAM_WRITE_AFTER_END');
    await assert.rejects(ended.result(), { code: 'ERR_STREAM_WRITE_AFTER_END' });
  });
});

describe('lines', () => {
  it('gives the same lines however the bytes are cut or encoded', async () => {
    const text = 'é😀\r\n\na\rb\nlast';
    for (const input of [Buffer.from(text), utf16le(text), Buffer.from(`\ufeff${text}\r\n`)]) {
      for (const size of [1, 1000])
        assert.deepEqual(await all(flow(cut(input, [size]), lines())), ['é😀', '', 'a\rb', 'last']);
    }
  });

  it('refuses an endless line', async () => {
    await assert.rejects(all(flow(['ok\n', 'x'.repeat(20)], lines({ maxBuffer: 10 }))), {
      code: 'LIMIT',
      message: /line 2/,
    });
  });
});

describe('paginate', () => {
  const pages = [{ items: [1, 2], next: 0 }, { items: [], next: 1 }, { items: [3], next: 2 }, { items: [4] }];
  function api() {
    const fetchPage = async (cursor) => pages[fetchPage.cursors.push(cursor) - 1];
    return Object.assign(fetchPage, { cursors: [] });
  }

  it('goes past an empty page and a cursor of 0', async () => {
    const fetchPage = api();
    assert.deepEqual(
      [await all(paginate(fetchPage)), fetchPage.cursors],
      [
        [1, 2, 3, 4],
        [undefined, 0, 1, 2],
      ],
    );
  });

  it('fetches a page only when it is needed', async () => {
    const [none, limited, left, flowed] = [api(), api(), api(), api()];
    assert.deepEqual(
      [await all(paginate(none, { limit: 0 })), await all(paginate(limited, { limit: 2 }))],
      [[], [1, 2]],
    );
    for (const items of [paginate(left), flow(paginate(flowed))])
      for await (const item of items) if ((await nextTurn(item)) === 2) break;
    assert.deepEqual(
      [none, limited, left, flowed].map(({ cursors }) => cursors.length),
      [0, 1, 1, 1],
    );
  });

  it('fails on a page without items, and on one that leads to itself', async () => {
    await assert.rejects(all(paginate(() => ({}))), /items of a page/);
    await assert.rejects(all(paginate(() => ({ items: [], next: 'x' }))), /names itself/);
  });
});

describe('a plugin that is given to flow without its parentheses', () => {
  it('is told apart', () => assert.throws(() => flow([], lines), { message: /^stage 1: .*call it/ }));
});
