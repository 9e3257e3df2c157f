import assert from 'node:assert/strict';
import { limit, match, replace, uppercase } from 'gulp-sluice';
import iconv from 'iconv-lite';
import { bytes, cut, onEveryRoute, streamOf, throughVinyl } from '../../support/routes.js';

const hex = (text) => Buffer.from(text, 'hex');
const encoding = 'shift_jis';
/** Both are ≒. An encoder writes the first. */
const [USUAL, NEC] = [hex('81e0'), hex('8790')];

describe('a character with two spellings', () => {
  onEveryRoute([
    { title: 'is read', plugin: () => match('≒', { encoding }), input: bytes(NEC, 'a', USUAL), output: '≒\n≒\n' },
    {
      title: 'keeps each of them through an edit',
      plugin: () => uppercase({ encoding }),
      input: bytes(USUAL, 'a', NEC, NEC, 'b', USUAL),
      output: bytes(USUAL, 'A', NEC, NEC, 'B', USUAL),
    },
    {
      title: "keeps the file's spelling when some are removed or added",
      plugin: () => replace(/^.a|b/g, (text) => (text === 'b' ? '≒≒' : ''), { encoding }),
      input: bytes(NEC, 'a', NEC, 'b'),
      output: bytes(NEC, NEC, NEC),
    },
    {
      title: 'keeps both up to a limit',
      plugin: () => limit(2, { encoding }),
      input: bytes(NEC, USUAL, NEC),
      output: bytes(NEC, USUAL),
    },
    {
      title: 'is an error where the spellings would shift',
      plugin: () => replace('≒a', '', { encoding }),
      input: bytes(USUAL, 'a', NEC),
      error: { code: 'ENCODING', message: /spells "≒" in two ways/ },
    },
    {
      title: 'does not hide a byte that is not valid',
      plugin: () => match('a', { encoding }),
      input: bytes(NEC, '\n', NEC, hex('81'), ' '),
      error: { code: 'ENCODING', lineNumber: 2, column: 2 },
    },
  ]);

  for (const name of ['shift_jis', 'euc-jp', 'big5', 'gbk', 'euc-kr']) {
    it(`comes back for every code of ${name}`, async () => {
      const pairs = Array.from({ length: 0x8000 }, (_, index) => Buffer.of(0x80 + (index >> 8), index & 0xff));
      const triples = name === 'euc-jp' ? pairs.map((pair) => bytes([0x8f], pair)) : [];
      const valid = [...pairs, ...triples].filter((code) => /^[^\0-\x7f\ufffd]\p{M}?$/u.test(iconv.decode(code, name)));
      const all = Buffer.concat(valid);
      const input = streamOf(cut(bytes('a\n', all, '\na'), [1001]));
      const { output } = await throughVinyl(replace(/^a$/gm, 'b', { encoding: name }), input);
      assert.ok(valid.length > 7000 && output.equals(bytes('b\n', all, '\nb')));
    });
  }
});
