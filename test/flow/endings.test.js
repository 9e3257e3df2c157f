import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { Transform, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { dest, flow, from, uppercase } from 'gulp-sluice';
import Vinyl from 'vinyl';
import { Project, until } from '../support/project.js';
import { servers, startServer } from '../support/server.js';

const CHUNK = Buffer.alloc(20_000, 'a');
const COUNT = 40;
const boom = new Error('boom');
const descriptors = () => (fs.existsSync('/proc/self/fd') ? fs.readdirSync('/proc/self/fd').length : 0);

describe('the endings of a flow', () => {
  const serve = servers();
  const rejections = [];
  const note = (error) => rejections.push(error);
  before(() => process.on('unhandledRejection', note));
  after(() => process.off('unhandledRejection', note));
  // With its first socket, a process opens descriptors that it keeps for good.
  before(async () => (await startServer()).close());

  /** Each gives COUNT chunks, or with `fails` an error after a few, and tells whether it has been closed. */
  const sources = {
    array(fails) {
      const items = Array(COUNT).fill(CHUNK);
      if (fails) Object.defineProperty(items, 3, { get: () => assert.fail(boom) });
      return { source: items, isClosed: () => true };
    },
    generator(fails) {
      let isClosed = false;
      async function* chunks() {
        try {
          for (let index = 0; index < COUNT; index++)
            yield await nextTurn(fails && index === 3 ? assert.fail(boom) : CHUNK);
        } finally {
          isClosed = true;
        }
      }
      return { source: chunks(), isClosed: () => isClosed };
    },
    file(fails) {
      const source = fs.createReadStream(new Project({ big: Buffer.concat(Array(COUNT).fill(CHUNK)) }).path('big'));
      if (fails) source.once('open', () => setImmediate(() => source.destroy(boom)));
      return { source, isClosed: () => source.closed };
    },
    async 'HTTP response'(fails) {
      const server = await serve(async (_, response) => {
        for (let index = 0; index < (fails ? 3 : COUNT); index++) await nextTurn(response.write(CHUNK));
        if (!fails) response.end();
      });
      const request = http.get(server.url, { agent: false }).on('error', () => {});
      const [source] = await once(request, 'response');
      if (fails) setTimeout(() => source.destroy(boom), 20);
      return { source, isClosed: () => source.destroyed, server };
    },
    'web stream'(fails) {
      let [index, isClosed] = [0, false];
      const source = new ReadableStream({
        async pull(controller) {
          await nextTurn();
          if (isClosed) return;
          isClosed = index === (fails ? 3 : COUNT);
          if (!isClosed) controller.enqueue((index++, CHUNK));
          else if (fails) controller.error(boom);
          else controller.close();
        },
        cancel: () => void (isClosed = true),
      });
      return { source, isClosed: () => isClosed };
    },
    'bare emitter'(fails) {
      const source = new EventEmitter();
      let index = 0;
      const emit = () => {
        if (index++ === (fails ? 3 : COUNT)) return fails ? source.emit('error', boom) : source.emit('end');
        source.emit('data', CHUNK);
        setImmediate(emit);
      };
      setTimeout(emit, 5);
      return { source, isClosed: () => source.listenerCount('data') === 0 };
    },
  };

  const relay = (onSecond) => {
    let count = 0;
    return new Transform({ transform: (chunk, _, done) => done(++count === 2 ? onSecond?.() : null, chunk) });
  };
  const sink = (error) => {
    const stream = new Writable({
      write: (chunk, _, done) => setImmediate(done, (stream.size += chunk.length) > 30_000 ? error : null),
    });
    return Object.assign(stream, { size: 0 });
  };

  /** Each returns the flow's handle and its streams. */
  const endings = {
    'a normal end': (source, parts = [relay(), sink()]) => [flow(source, ...parts), parts],
    'the source fails': (source, parts = [relay(), sink()]) => [flow(source, ...parts), parts],
    'a stream stage fails': (source, parts = [relay(() => boom), relay(), sink()]) => [flow(source, ...parts), parts],
    'a generator stage fails'(source, parts = [relay(), sink()]) {
      async function* broken(chunks) {
        for await (const chunk of chunks) {
          yield chunk;
          throw boom;
        }
      }
      return [flow(source, parts[0], broken, parts[1]), parts];
    },
    'the sink fails': (source, parts = [relay(), sink(boom)]) => [flow(source, ...parts), parts],
    abort(source) {
      const parts = [relay(() => (handle.abort(boom), handle.abort(new Error('second')))), sink()];
      const handle = flow(source, ...parts);
      return [handle, parts];
    },
    async break(source, parts = [relay()]) {
      const handle = flow(source, ...parts);
      for await (const chunk of handle) if (chunk) break;
      return [handle, parts];
    },
  };

  for (const [kind, make] of Object.entries(sources)) {
    for (const [ending, run] of Object.entries(endings)) {
      it(`${kind}: ${ending}`, async () => {
        const before = descriptors();
        const { source, isClosed, server } = await make(ending === 'the source fails');
        const [handle, parts] = await run(source);
        const outcome = await handle.result().catch((error) => error);
        assert.equal(outcome, /fails|abort/.test(ending) ? boom : undefined);
        if (ending === 'a normal end') assert.equal(parts.at(-1).size, COUNT * CHUNK.length);
        // A generator in the middle of a wait can close only after it.
        if (kind === 'generator') await nextTurn();
        assert.ok(isClosed() && parts.every((part) => part.closed));
        if (server) await until(() => server.sockets.size === 0).then(server.close);
        assert.ok(descriptors() <= before);
        assert.deepEqual(rejections, []);
      });
    }

    for (const ending of ['the source fails', 'abort']) {
      it(`${kind}, as a file's contents: dest keeps no part when ${ending}`, async () => {
        const project = new Project({ 'out/a': 'old' });
        const { source, isClosed } = await make(ending === 'the source fails');
        const contents = from(source);
        const handle = flow([new Vinyl({ base: '/', path: '/a', contents })], uppercase(), dest(project.path('out')));
        let size = 0;
        if (ending === 'abort')
          contents.on('data', (chunk) => (size += chunk.length) > 200_000 && handle.abort(boom)).pause();
        await assert.rejects(handle.result(), /boom/);
        assert.deepEqual(project.tree('out'), { a: 'old' });
        await until(isClosed);
        assert.deepEqual(rejections, []);
      });
    }
  }
});
