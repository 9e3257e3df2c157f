import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { render } from 'gulp-sluice';
import { Liquid } from 'liquidjs';
import { Project } from '../../support/project.js';

const root = new Project({
  'cell.liquid': '[{{ x }} {{ forloop.index }} {{ forloop.last }} {{ extra }}]',
  'parts/row.html.liquid': '({{ row }})',
  'empty.liquid': '',
}).folder;
const rendered = (source, data) => text(render(source, data, { root }));
const liquidjs = new Liquid({ root, extname: '.liquid' });

const fields = (loop, names) => names.map((name) => `{{ ${loop}.${name} }}`).join();
const maybe = (name) =>
  fc.option(
    fc.integer({ min: -2, max: 5 }).map((count) => `${name}: ${count}`),
    { nil: '' },
  );
const jump = fc.constantFrom('', '{% if x == 2 %}{% break %}{% endif %}', '{% if x == 2 %}{% continue %}{% endif %}');

/** Loops over `list` that print these fields of their `forloop`. */
function loops(names) {
  const parts = [
    maybe('offset'),
    maybe('limit'),
    fc.constantFrom('', 'reversed'),
    fc.constantFrom('', 'cols: 2'),
    jump,
  ];
  const cell = ['row', 'col', 'col0', 'col_first', 'col_last'];
  const inner = '{% for y in (1..2) %}{{ forloop.parentloop.index }}{% endfor %}';
  return fc
    .tuple(...parts)
    .chain(([offset, limit, reversed, cols, jump]) =>
      fc.constantFrom(
        `{% for x in list ${reversed} ${offset} ${limit} %}{{ x }}${jump}${fields('forloop', names)}${inner}{% else %}none{% endfor %}{{ x }}.`,
        `{% tablerow x in list ${cols} ${offset} ${limit} %}{{ x }}${jump}${fields('tablerowloop', [...names, ...cell])}{% endtablerow %}.`,
        '{% render "cell" for list as x, extra: 1 %}.',
      ),
    );
}

describe('loops', () => {
  const ALWAYS_KNOWN = ['name', 'index', 'index0', 'first', 'last'];
  const numbers = fc.array(fc.nat(4), { maxLength: 6 });
  const settings = { seed: 1, numRuns: 400 };

  it('give what liquidjs gives', async () => {
    const others = fc.constantFrom('', 'ab', 5, null, { a: 1, b: 2 }, new Set([1, 2]), new Map([[1, 2]]));
    const again = '{% for x in list offset: continue %}{{ x }}{% endfor %}';
    const sources = loops([...ALWAYS_KNOWN, 'length', 'rindex', 'rindex0']).map((source) => source + again);
    const property = fc.asyncProperty(sources, fc.oneof(numbers, numbers, others), async (source, list) =>
      assert.equal(await rendered(source, { list }), await liquidjs.parseAndRender(source, { list })),
    );
    await fc.assert(property, settings);
  });

  it('give the same for a stream as for a list', async () => {
    const property = fc.asyncProperty(loops(ALWAYS_KNOWN), numbers, async (source, list) =>
      assert.equal(await rendered(source, { list: Readable.from(list) }), await rendered(source, { list })),
    );
    await fc.assert(property, settings);
  });

  for (const [source, first] of [
    ['{% tablerow x in rows %}{{ x }}{% endtablerow %}', '<tr class="row1"><td class="col1">a</td>'],
    ['{% render "parts/row.html" for rows %}', '(a)'],
  ]) {
    it(`send each item as it arrives: ${source}`, async () => {
      const rows = new PassThrough({ objectMode: true });
      rows.write('a');
      const page = render(source, { rows }, { root });
      assert.equal(String(await once(page, 'data')), first);
      page.destroy();
    });
  }

  it("name render's variable for the file, however that is named", async () => {
    const source = '{% render "parts/{{ a }}.html" with 1 %}{% render b for (2..3) %}';
    assert.equal(await rendered(source, { a: 'row', b: 'parts/row.html.liquid' }), '(1)(2)(3)');
    await assert.rejects(rendered('{% render header %}'), { code: 'VALUE', message: /name of a template/ });
  });

  it('run 10 million rounds of any kind, and any number of stream items on top', async () => {
    const source = [
      '{% for a in (1..1000) %}{% for b in (1..9998) %}{% endfor %}{% endfor %}',
      '{% tablerow c in (1..500) %}{% endtablerow %}{% render "empty" for (1..500) %}',
      '{% for x in s %}{% endfor %}{% tablerow x in s %}{% endtablerow %}{% render "empty" for s %}',
      '{% render "empty" for (1..1) %}',
    ].join('\n');
    await assert.rejects(rendered(source, { s: () => Readable.from([1, 2]) }), {
      code: 'LIMIT',
      lineNumber: 4,
      message: /10 million loop rounds/,
    });
  });
});
