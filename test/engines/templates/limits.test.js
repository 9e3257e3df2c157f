import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { render } from 'gulp-sluice';
import { Project, until } from '../../support/project.js';

const rendered = (...args) => text(render(...args));
const assign = (filters) => `{% assign s = s | ${filters} %}`;
const repeated = (body, rounds = 99) => `{% for i in (1..${rounds}) %}\n${body}{% endfor %}`;
const smallHeap = { env: { NODE_OPTIONS: '--max-old-space-size=100' } };

async function lengthOf(stream) {
  let length = 0;
  for await (const chunk of stream) length += chunk.length;
  return length;
}

describe('a template that keeps growing a value fails at its tag', () => {
  for (const [body, s, message = /maxBuffer/] of [
    [assign('append: s'), 'a'],
    [assign('prepend: s'), 'a'],
    [assign('replace: "a", "aa"'), 'a'],
    [assign('replace: "a", s'), 'aa'],
    [assign('replace_first: "a", s'), 'aa'],
    [assign('replace_last: "a", s'), 'aa'],
    [assign('split: "" | join: s'), 'ab'],
    [assign('json'), 'a'],
    [assign('base64_encode'), 'a'],
    [assign('concat: s'), ['a']],
    [assign('push: s'), [1], /10 million items/],
    [assign('unshift: s'), [1], /10 million items/],
    [assign('group_by_exp: "item", "s" | concat: s'), [1], /10 million items/],
    ['{% capture s %}{{ s }}{{ s }}{% endcapture %}', '<'],
    ['{% capture s %}{{ s | raw }}{{ s | raw }}{% endcapture %}', 'a'],
    ['{% assign s = (1..s) | size | times: 1000 %}', 100, /range has more than 10 million/],
  ]) {
    it(body, async () => {
      const failure = { code: 'LIMIT', lineNumber: 2, message };
      await assert.rejects(rendered(repeated(body), { s }, { maxBuffer: 200_000 }), failure);
    });
  }

  it('and the command names the file', () => {
    const project = new Project({ 'a.liquid': `{% assign s = "a" %}${repeated(assign('append: s'))}` });
    const { stderr } = project.sluice('template a.liquid -o out', { exit: 2, ...smallHeap });
    assert.match(stderr, /^a\.liquid:2:1: a value is larger than maxBuffer/);
    assert.deepEqual(project.tree('out'), {});
  });
});

describe('a template fails with LIMIT', () => {
  const long = 'a'.repeat(10_000_001);

  for (const [source, message] of [
    ['{{ long | split: "" | size }}', /10 million pieces/],
    ['{{ long | replace: "a", "" }}', /10 million pieces/],
    ['{{ (1..2) | map: long }}', /100,000 characters/],
    [`{% capture s %}${'{{ long | raw }}'.repeat(60)}{% endcapture %}`, /maxBuffer/],
  ]) {
    it(`for ${source.slice(0, 40)}`, () => assert.rejects(rendered(source, { long }), { code: 'LIMIT', message }));
  }

  it('before many values fill the heap', () => {
    const values = Array.from({ length: 2000 }, (_, index) => `{% assign v${index} = (1..50000) | reverse %}`);
    const { stderr } = new Project({ a: values.join('\n') }).sluice('template a', { exit: 2, ...smallHeap });
    assert.match(stderr, /^a:\d+:1: the template needs more memory/);
  });

  it('before its tags fill the heap', () => {
    const { stderr } = new Project({ a: '{{ a }}\n'.repeat(1e6) }).sluice('template a', { exit: 2, ...smallHeap });
    assert.match(stderr, /^a:\d+:\d+: the template needs more memory/);
  });
});

describe("a template's output", () => {
  const mebibyte = 'a'.repeat(2 ** 20);

  it('may not pass 1 GiB in loops', async () => {
    const page = render(repeated(repeated('{{ mebibyte | raw }}')), { mebibyte });
    await assert.rejects(lengthOf(page), { code: 'LIMIT', lineNumber: 3, message: /writes more than 1 GiB/ });
  });

  it('may pass it with a stream', async () => {
    const items = Readable.from(Array(1025).fill(mebibyte));
    const page = render('{% for item in items %}{{ item | raw }}{% endfor %}', { items });
    assert.equal(await lengthOf(page), 1025 * 2 ** 20);
  });

  it('keeps whole the characters of a long value', async () => {
    const value = `<${'😀'.repeat(200_000)}`;
    assert.equal(await rendered('{{ value }}', { value }), value.replace('<', '&lt;'));
  });
});

describe('a long template', () => {
  const lines = '<p>{{ a }} {% if a %}x{% else %}y{% endif %}</p>\n'.repeat(12_000);
  const page = '<p>1 x</p>\n'.repeat(12_000);

  it('renders by itself, as an include and inside a layout', async () => {
    const project = new Project({ 'long.liquid': lines, 'frame.liquid': '[{% block %}{% endblock %}]' });
    const options = { root: project.path() };
    assert.equal(await rendered(lines, { a: 1 }), page);
    assert.equal(await rendered('{% include "long" %}', { a: 1 }, options), page);
    assert.equal(await rendered(`{% layout "frame" %}${lines}`, { a: 1 }, options), `[${page}]`);
  });

  it('has the place of a mistake on its last line', async () => {
    await assert.rejects(rendered(`${lines} {% nope %}`), { code: 'SYNTAX', lineNumber: 12_001, column: 2 });
  });
});

for (const [what, slow] of Object.entries({
  'is being parsed': () => `${'{{ a | plus: 1 }}\n'.repeat(1e6)}{% never_reached %}`,
  'sorts a huge list': () => '{% for i in (1..99) %}{% assign x = (1..9999999) | reverse | sort_natural %}{% endfor %}',
  'is in one long chain of filters': () => `{{ (1..9999) ${'| join | split: " " '.repeat(10_000)} | size }}`,
})) {
  describe(`a template that ${what}`, () => {
    for (const [signal, ending] of Object.entries({ SIGINT: /^(130|SIGINT)$/, SIGTERM: /^(143|SIGTERM)$/ })) {
      it(`stops at ${signal}`, async () => {
        const project = new Project({ first: 'a', slow: slow() });
        const child = project.start('template first slow');
        await until(() => child.output !== '');
        await delay(300);
        child.kill(signal);
        assert.match(String(await child.ended), ending);
        assert.deepEqual([child.output, child.errors], ['a', '']);
      });
    }
  });
}
