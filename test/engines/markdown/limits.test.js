import assert from 'node:assert/strict';
import fc from 'fast-check';
import markdown from 'gulp-sluice/markdown';
import { withoutOpeners } from '#dist/src/engines/markdown/inline-nesting.js';
import { parseTree } from '#dist/src/engines/markdown/tree.js';
import { throughVinyl } from '../../support/routes.js';

const pageOf = async (text, options) => String((await throughVinyl(markdown(options), Buffer.from(text))).output);
const count = (page, tag) => page.split(tag).length - 1;
const indented = (prefix, text) => text.replace(/^(?=.)/gm, prefix);

describe('a table with short rows', () => {
  const table = (size) => `${'|a'.repeat(size)}|\n${'|-'.repeat(size)}|\n${'x\n'.repeat(size)}`;
  const huge = table(10_000);

  for (const [where, text, lineNumber] of [
    ['by itself', `a\n\n${huge}`, 3],
    ['after front matter, with CRLF', `---\na: 1\n---\n${huge}`.replaceAll('\n', '\r\n'), 4],
    ['without outer pipes', huge.replace(/^\||\|$/gm, '').replaceAll('-', ':-'), 1],
    ['with escaped pipes', huge.replaceAll('x', 'x\\|'), 1],
    ['in a quote', indented('> > ', huge), 1],
    ['in a list', `- a\n\n${indented('\t', huge)}`, 3],
    ['in a footnote', `[^a]\n\n[^a]: b\n${indented('    ', huge)}`, 4],
    ['beside a line that looks deep', `${'>'.repeat(2000)}\n\n${huge}`, 3],
    ['among many of medium size', `${table(500)}\n`.repeat(100), 20 * 503 + 1],
  ]) {
    it(`is refused ${where}`, () => assert.rejects(pageOf(text), { code: 'LIMIT', message: /table/, lineNumber }));
  }

  it('is filled up within the limit', async () => assert.equal(count(await pageOf(table(500)), '<td>'), 250_000));

  it('ends at a blank line', async () => {
    assert.equal(count(await pageOf(indented('>', huge.replace('x', ' \nx'))), '<td>'), 0);
  });

  it('is text without gfm', async () => assert.match(await pageOf(huge, { gfm: false }), /^<p>\|a/));
});

describe('marks of emphasis', () => {
  const rows = `|a|b|\n|-|-|\n${'|**v1.2**|_[é](b)_ `2*3`|\n'.repeat(20_000)}`;
  const deep = `${'*'.repeat(500_000)}a${'*'.repeat(500_000)}`;

  it('count by the row in a table', async () => {
    for (const text of [rows, indented('> ', rows)]) assert.equal(count(await pageOf(text), '<strong>'), 20_000);
  });

  it('do not count in code', async () => assert.match(await pageOf(`~~~\n${deep}\n~~~`), /^<pre>/));

  for (const [where, text, lineNumber] of [
    ['in one row', `${rows}|${deep}|`, 20_003],
    ['in lines that only look like a table', `|a|b|\n|-|\n${'| *a\n'.repeat(2e5)}${'| a*\n'.repeat(2e5)}`, 3],
    ['in images that look like CDATA', `a${'![CDATA['.repeat(2e5)}${']](b)'.repeat(2e5)}`, 1],
  ]) {
    it(`are refused ${where}`, () => assert.rejects(pageOf(text), { code: 'LIMIT', lineNumber }));
  }

  it('can be taken out without moving a block', () => {
    const pieces = [
      ...['\n', '\n', '\n\n', ' ', '    ', '*', '* ', '***', '_', '___', '~', '~~~', '```', '![', 'a', '\\', '>', '# '],
      ...['|', '\n|-|\n', '-', ':', '1.', '[a]', '[^a]', '<a', '<!', '<![CDATA[', ']]>', '=', '"'],
    ];
    const blocks = ({ type, position, children = [] }) => [
      type,
      position.start.line,
      position.end.line,
      /paragraph|heading|tableRow/.test(type) ? [] : children.map(blocks),
    ];
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 12, size: 'max' }).map((parts) => parts.join(''));
    const keepsBlocks = (text) =>
      assert.deepEqual(blocks(parseTree(withoutOpeners(text), true)), blocks(parseTree(text, true)));
    fc.assert(fc.property(texts, keepsBlocks), { seed: 1, numRuns: 3000 });
  });
});

describe('link references', () => {
  const url = `/${'x'.repeat(99_999)}`;
  const tooMuch = (lineNumber) => ({ code: 'LIMIT', message: /link references/, lineNumber });

  it('may stand in each row of a long table', async () => {
    const text = `|a|\n|-|\n${'|[a]|\n'.repeat(5000)}\n[a]: https://example.com/${'x'.repeat(50)}`;
    assert.equal(count(await pageOf(text), '<a '), 5000);
  });

  it('count a title by its bytes', async () => {
    assert.equal(count(await pageOf(`[a]: / "${'語'.repeat(1000)}"\n${'[a]\n'.repeat(40)}`), '<a '), 40);
  });

  it('are refused at the use that repeats too much', async () => {
    await assert.rejects(pageOf(`[a]: ${url}\n${'[A]\n'.repeat(20_000)}`), tooMuch(203));
    await assert.rejects(pageOf(`> [a]: / "${url}"\n\n${'[![b][a]][a]\n'.repeat(200)}`), tooMuch(103));
  });

  it('leave a highlighter its one call for each block, and its errors their line', async () => {
    const text = `~~~js\ncode\n~~~\n[a]: ${url}\n[a] [a] [a]`;
    const seen = [];
    const page = await pageOf(text, { highlight: (code) => void seen.push(code) });
    assert.deepEqual([count(page, '<a '), seen.length], [3, 1]);
    await assert.rejects(pageOf(text, { highlight: () => assert.fail('broken') }), { lineNumber: 1 });
  });
});
