import assert from 'node:assert/strict';
import fc from 'fast-check';
import { match, replace } from 'gulp-sluice';
import { stepOf } from '#dist/src/core/plugin.js';
import { bytes, latin1, throughVinyl, utf16le } from '../../support/routes.js';

const PATTERNS = [
  /old/g,
  /old\w*/,
  /(?:old)+|gold/g,
  /o(?:ld)?/g,
  /OLD/gi,
  /\bold\s+é/gu,
  /(?<!old)x/g,
  /(?=old)/g,
  'o.d',
];
const PLUGINS = [
  (pattern) => replace(pattern, 'new'),
  (pattern) => replace(pattern, 'new', { expect: 'some' }),
  (pattern) => match(pattern),
  (pattern) => match(pattern, { format: 'keep', expect: 'none' }),
  (pattern) => match(pattern, { format: 'json' }),
];
const texts = fc.array(fc.constantFrom('old', 'ol', 'o.d', 'OLD', 'x', ' ', 'é', '\r\n', '\0'), { maxLength: 5 });
const forms = fc.constantFrom(Buffer.from, latin1, utf16le, (text) => bytes('\uFEFF', text));

describe("the shortcut for a file that lacks a pattern's literal", () => {
  it('gives what the converter gives, and only where that has nothing to say', async () => {
    let taken = 0;
    const cases = [fc.constantFrom(...PLUGINS), fc.constantFrom(...PATTERNS), texts, forms];
    const agrees = fc.asyncProperty(...cases, async (plugin, pattern, words, encode) => {
      const input = encode(words.join(''));
      const foreseen = stepOf(plugin(pattern)).foresee(input);
      if (!foreseen) return;
      taken++;
      const { output, warnings } = await throughVinyl(plugin(pattern), input);
      assert.deepEqual([output, warnings], [foreseen, []]);
    });
    await fc.assert(agrees, { seed: 1, numRuns: 1500 });
    assert.ok(taken > 50, `taken ${taken} times`);
  });
});
