import assert from 'node:assert/strict';
import { parse } from 'yaml';
import { parseYaml } from '#dist/src/engines/markdown/yaml.js';

describe('YAML', () => {
  for (const [where, text, lineNumber, column] of [
    ['at the top', 'a: 1\nb: 2\n"a": 3', 3, 1],
    ['in a nested map', 'a:\n- b: 1\n  b: 2', 3, 3],
    ['in a flow map', 'a: {b: 1, b: 2}', 1, 11],
    ['with an anchor', 'a: 1\n&x a: 2', 2, 4],
    ['in another spelling', '16: a\n0x10: b', 2, 1],
    ['in a set', 'a: !!set {b, b}', 1, 14],
    ['in an ordered map', 'a: !!omap\n- b: 1\n- b: 2', 3, 3],
    ['in an ordered map of YAML 1.1', '%YAML 1.1\n---\na: !!omap\n- b: 1\n- b: 2', 5, 3],
  ]) {
    it(`refuses a duplicate key ${where}`, () => {
      assert.throws(() => parseYaml(text), { code: 'SYNTAX', message: /keys must be unique/, lineNumber, column });
    });
  }

  it('reads anchors, merges and ordered maps as the library does', () => {
    for (const text of [
      'a: &x 1\nb: *x\nc: &x [2]\nd: &y [*x]\ne: *y\nf: &unused 3',
      'a: &a {b: 1}\nc: &c {d: 2}\ne:\n  <<: *a\n  <<: *c\n  b: 3',
      'a: !!omap\n- b: &x 1\n- c: *x\nd: !!pairs [e: 1, e: 2]',
      'a: {b: 1}\nb: [a: 1, a: 2]',
    ]) {
      assert.deepEqual(parseYaml(text), parse(text, { merge: true }));
    }
  });

  it('tells apart long ids that round to the same number', () => {
    const fields = parseYaml('12345678901234567890: a\n12345678901234567891: b');
    assert.deepEqual(Object.keys(fields), ['12345678901234567890', '12345678901234567891']);
  });

  it('reads 60,000 keys', () => {
    const fields = parseYaml(Array.from({ length: 60_000 }, (_, index) => `k${index}: ${index}\n`).join(''));
    assert.deepEqual([Object.keys(fields).length, fields.k59999], [60_000, 59_999]);
  });
});
