import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { flow, render } from 'gulp-sluice';
import { Project, until } from '../../support/project.js';
import { BOM, cut, utf16le } from '../../support/routes.js';

const rendered = (...args) => text(render(...args));

async function* generate(items) {
  yield* items;
}

const kinds = {
  'an async generator': generate,
  'a generator': function* (items) {
    yield* items;
  },
  'a Node stream': (items) => Readable.from(items),
  'a web stream': (items) => ReadableStream.from(items),
  'a promise of a stream': (items) => delay(1, Readable.from(items)),
  'a function that gives a generator': (items) => () => generate(items),
  'a bare emitter'(items) {
    const emitter = new EventEmitter();
    process.nextTick(() => (items.forEach((item) => emitter.emit('data', item)), emitter.emit('end')));
    return emitter;
  },
};

describe('render', () => {
  for (const [kind, make] of Object.entries(kinds)) {
    it(`writes, loops over and filters ${kind}`, async () => {
      const check = async (source, items, expected) =>
        assert.equal(await rendered(`{{ slow }}${source}`, { slow: delay(3), a: { b: make(items) } }), expected);
      const bytes = [...cut(Buffer.from('<é😀'), [1])];
      await check('{{ a.b }}', bytes, '&lt;é😀');
      await check('{{ a.b | raw }}', bytes, '<é😀');
      await check('{{ a.b | size }}', bytes, '4');
      await check('{% for x in a.b %}[{{ x }}]{% endfor %}', bytes, '[&lt;][é][😀]');
      await check(
        '{% for x in a.b %}{{ forloop.index }}{{ x.n }}{{ forloop.last }} {% endfor %}',
        [{ n: '&' }, {}],
        '1&amp;false 2true ',
      );
      await check('{% for x in a.b offset: 1 limit: 2 %}{{ x }}{% endfor %}', [1, 2, 3, 4], '23');
      await check('{% for x in a.b reversed %}{{ x }}{% endfor %}', [1, 2], '21');
      await check('{% for x in a.b %}{% else %}none{% endfor %}', [], 'none');
      await check('{% capture c %}{{ a.b }}{% endcapture %}{{ c | size }}', ['ab', 'c'], '3');
    });
  }

  it('escapes promised values, wherever they are', async () => {
    const data = { a: Promise.resolve({ b: delay(1, '<') }), list: [delay(1, '>')], when: new Date(0) };
    const source = '{{ a.b }}{{ list }}{% if a.b == "<" %}{{ when }}{% endif %}';
    assert.equal(await rendered(source, data), '&lt;&gt;1970-01-01T00:00:00.000Z');
  });

  it('waits for the promises and streams inside what a filter is given', async () => {
    const list = () => [delay(1, 2), 1];
    const circle = { a: delay(1, 1) };
    circle.self = circle;
    for (const [source, v, expected] of [
      ['join: "+"', list(), '2+1'],
      ['sum', list(), '3'],
      ['sort | first', list(), '1'],
      ['join', [new Date(0), Buffer.from('é')], '1970-01-01T00:00:00.000Z é'],
      ['json', { a: list(), b: delay(1, { c: generate([1, list()]) }) }, '{"a":[2,1],"b":{"c":[1,[2,1]]}}'],
      ['inspect', circle, '{"a":1,"self":"[Circular]"}'],
    ]) {
      assert.equal(await rendered(`{{ v | ${source} | raw }}`, { v }), expected);
    }
  });

  it('reads bytes as their BOM says, from a stream and from a buffer', async () => {
    for (const bytes of [utf16le('é😀'), Buffer.from(`${BOM}é😀`)]) {
      assert.equal(await rendered('{{ a }}{{ b }}', { a: bytes, b: generate(cut(bytes, [1])) }), 'é😀é😀');
    }
  });

  it("sends a layout's start before a block's slow data", async () => {
    const root = new Project({ frame: '<head>{% block main %}{% endblock %}' }).folder;
    const page = render(
      '{% layout "frame" %}{% block main %}{{ a }}{% endblock %}',
      { a: new PassThrough() },
      { root },
    );
    assert.equal(String(await once(page, 'data')), '<head>');
    page.destroy();
  });

  it('sends what it has before it waits, but never half a character', async () => {
    const rows = new PassThrough({ objectMode: true });
    const chunks = render('<ul>{% for row in rows %}{{ row }}{% endfor %}</ul>', { rows })[Symbol.asyncIterator]();
    const next = async () => String((await chunks.next()).value);
    assert.equal(await next(), '<ul>');
    rows.write('a\uD83D');
    assert.equal(await next(), 'a');
    rows.end('\uDE00');
    assert.match(await next(), /^😀/);
  });

  it('reads no faster than it is read, and closes the source when the reader leaves', async () => {
    let [count, isClosed] = [0, false];
    async function* endless() {
      try {
        for (;;) yield String(count++).padEnd(1000);
      } finally {
        isClosed = true;
      }
    }
    const page = render('{% for row in rows %}{{ row }}{% endfor %}', { rows: endless() });
    await once(page, 'readable');
    await delay(30);
    assert.ok(count < 300, `read ${count} rows`);
    await once(page.destroy(), 'close');
    assert.ok(isClosed);
  });

  it('closes every source when the reader leaves in a wait, or before it starts', async () => {
    for (const isStarted of [true, false]) {
      const data = { never: new Promise(() => {}), a: new PassThrough() };
      const late = new PassThrough();
      const page = render('x{{ never }}{{ a }}{{ late }}', { ...data, late: delay(10, late) });
      if (isStarted) await once(page, 'data');
      await once(page.destroy(), 'close');
      await until(() => data.a.destroyed && late.destroyed);
    }
  });

  it('fails with a source, and closes the others', async () => {
    const cause = new Error('boom');
    for (const [source, column] of [
      ['x{{ bad }}{{ idle }}', 2],
      ['x{{ idle }}{{ bad }}', undefined],
    ]) {
      const [bad, idle] = [new PassThrough(), new PassThrough()];
      setTimeout(() => bad.destroy(cause), 2);
      await assert.rejects(rendered(source, { bad, idle }), { reason: 'boom', cause, column });
      assert.ok(idle.destroyed);
    }
    await assert.rejects(rendered('{{ a }}{{ b }}', { a: new Promise(() => {}), b: Promise.reject(cause) }), { cause });
  });

  it('closes the sources of a template that is malformed', async () => {
    const idle = new PassThrough();
    await assert.rejects(rendered('{% if %}', { idle }), { code: 'SYNTAX', lineNumber: 1 });
    assert.ok(idle.destroyed);
  });

  it('says what a stream cannot do', async () => {
    const faults = {
      '{{ s }}{{ s }}': /only once/,
      '{{ s.size }}': /no properties/,
      '{% for x in s %}{{ forloop.length }}{% endfor %}': /length of a stream/,
    };
    for (const [source, message] of Object.entries(faults)) {
      await assert.rejects(rendered(source, { s: generate([1]) }), { code: 'VALUE', message });
    }
    const s = generate([1]);
    await rendered('{{ s }}', { s });
    await assert.rejects(rendered('{{ s }}', { s }), /only once/);
  });

  it('holds no more than maxBuffer', async () => {
    const doubling = (step) => `{% assign a = "x" %}{% for i in (1..40) %}${step}{% endfor %}`;
    const sources = ['{% assign a = a | append: a %}', '{% capture a %}{{ a }}{{ a }}{% endcapture %}'].map(doubling);
    for (const source of [...sources, '{{ s | size }}']) {
      const s = generate(Array(2000).fill('x'));
      await assert.rejects(rendered(source, { s }, { maxBuffer: 1000 }), { code: 'LIMIT', message: /maxBuffer/ });
    }
  });

  it('flows into a sink that has only write and end', async () => {
    let page = '';
    await flow(render('a{{ b }}', { b: delay(1, 'b') }), { write: (chunk) => void (page += chunk), end() {} }).result();
    assert.equal(page, 'ab');
  });
});
