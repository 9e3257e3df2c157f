import assert from 'node:assert/strict';
import fc from 'fast-check';
import Slugger from 'github-slugger';
import { asciiSlug, slugOf, Slugs } from '#dist/src/pages/slugs.js';

const slug = (text) => asciiSlug(text, Buffer.from(text), 0, text.length) ?? slugOf(text);

function agree(texts) {
  const [ours, theirs] = [new Slugs(), new Slugger()];
  for (const text of texts) assert.equal(ours.next(slug(text)), theirs.slug(text));
}

describe('Slugs', () => {
  it('treats every ASCII character as github-slugger does', () => {
    agree(Array.from({ length: 128 }, (_, code) => `a${String.fromCharCode(code)}b`));
  });

  it('numbers repeats as github-slugger does', () => {
    const text = fc.constantFrom('a', 'A', 'a 1', 'a-2', 'a-1-1', '', '-1', 'É', 'é 1', '__proto__');
    fc.assert(fc.property(fc.array(text), agree), { seed: 1, numRuns: 1000 });
  });
});
