import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseSimpleYaml } from '#dist/src/engines/markdown/simple-yaml.js';
import { parseYaml } from '#dist/src/engines/markdown/yaml.js';

describe('parseSimpleYaml', () => {
  it('reads everyday front matter', () => {
    const text = '\ntitle: "A: b"\ndate: 2020-01-02\ndraft: false\nrank: 2\ntags: [a, b c]\nby:\n  - é\nnone:\n';
    const fields = {
      title: 'A: b',
      date: '2020-01-02',
      draft: false,
      rank: 2,
      tags: ['a', 'b c'],
      by: ['é'],
      none: null,
    };
    assert.deepEqual(parseSimpleYaml(text), fields);
  });

  it('agrees with the yaml package or declines', () => {
    const words = ['a', 'b c', 'é', '😀', 'true', 'True', 'null', '007', '1e3', '2020-01-02', '[a', 'a]', '"a"', "'a'"];
    const piece = fc.constantFrom(...words, ...words, ...' \t\xa0:#,[]{}"\'\\&*!|>%@`-?~./');
    const start = fc.constantFrom(
      'a: ',
      'b: ',
      'c:',
      'd:  ',
      'null: ',
      'toString: ',
      'e:\n- ',
      'f:\n  - ',
      'g:\n  a: ',
      'h:\n  i:\n    a: ',
      '  b: ',
      '   c: ',
      '- ',
      '  - ',
      ' ',
    );
    const line = fc.tuple(start, fc.array(piece, { maxLength: 4 })).map(([key, value]) => key + value.join(''));
    let read = 0;
    const agrees = (lines) => {
      const text = `\nfirst: 1\n${lines.join('\n')}\n`;
      const fields = parseSimpleYaml(text);
      if (fields === undefined) return;
      read++;
      assert.deepEqual(fields, parseYaml(text));
    };
    const numRuns = Number(process.env.RUNS ?? 20_000);
    fc.assert(fc.property(fc.array(line, { minLength: 1, maxLength: 3 }), agrees), { seed: 1, numRuns });
    assert.ok(read > 1000, `only ${read} were read`);
  });
});
