import assert from 'node:assert/strict';
import fc from 'fast-check';
import Slugger from 'github-slugger';
import { HeadingIds } from '#dist/src/engines/markdown/heading-ids.js';
import { escapeHtml } from '#dist/src/engines/markdown/html.js';
import { PageEditor } from '#dist/src/engines/markdown/page-editor.js';

function agree(texts) {
  const contents = texts.map(escapeHtml);
  const page = new PageEditor(contents.join(''));
  const [ours, theirs] = [new HeadingIds(page), new Slugger()];
  let start = 0;
  texts.forEach((text, index) => {
    const id = page.result.length;
    ours.append(start, (start += Buffer.byteLength(contents[index])));
    assert.equal(page.text(id, page.result.length), theirs.slug(text));
  });
}

describe('HeadingIds', () => {
  it('treats every ASCII character as github-slugger does', () => {
    agree(Array.from({ length: 128 }, (_, code) => `a${String.fromCharCode(code)}b`));
  });

  it('numbers repeats as github-slugger does', () => {
    const text = fc.constantFrom('a', 'A', 'a 1', 'a-2', 'a-1-1', '', '-1', 'É', 'é 1', '__proto__');
    fc.assert(fc.property(fc.array(text), agree), { seed: 1, numRuns: 1000 });
  });

  it('tells ids apart among so many that their hashes meet', () => {
    agree(Array.from({ length: 150_000 }, (_, index) => ((index % 140_000) * 2_654_435_761).toString(36)));
  });
});
