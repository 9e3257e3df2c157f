import assert from 'node:assert/strict';
import { createTwoFilesPatch, diffArrays } from 'diff';
import fc from 'fast-check';
import { diffLines } from '#dist/src/files/line-diff.js';
import { writeHunks } from '#dist/src/files/unified-diff.js';
import { seeded } from '../support/converters.js';

const bytesOf = (lines) => Buffer.from(lines.map((line) => `${line}\n`).join(''));
const times = (length, line) => Array.from({ length }, (_, index) => line(index));

/** How many lines the diff removes and adds. Checks that the others are the same on both sides. */
function countEdits(before, after) {
  const flags = diffLines(bytesOf(before), bytesOf(after));
  const [a, b] = [before, after].map((lines, side) => lines.filter((_, line) => !flags[side][line]));
  assert.deepEqual(a, b);
  return before.length + after.length - 2 * a.length;
}

describe('a diff of lines', () => {
  it('is as short as that of the diff package', () => {
    const lines = fc.array(fc.nat(7), { maxLength: 60, size: 'max' });
    const property = fc.property(lines, lines, (before, after) => {
      const edits = diffArrays(before, after).filter(({ added, removed }) => added || removed);
      assert.equal(countEdits(before, after), edits.flatMap(({ value }) => value).length);
    });
    fc.assert(property, seeded(500));
  });

  it('has the hunks of the diff package', () => {
    const property = fc.property(fc.uniqueArray(fc.nat(40), { minLength: 1 }), (changed) => {
      const before = times(41, String).join('\n');
      const after = times(41, (line) => (changed.includes(line) ? `new ${line}` : line)).join('\n');
      let hunks = '';
      writeHunks(Buffer.from(before), Buffer.from(after), (block) => (hunks += block));
      assert.equal(hunks, createTwoFilesPatch('a', 'a', before, after, '', '', { context: 3 }).replace(/^[^@]*/, ''));
    });
    fc.assert(property, seeded(200));
  });

  it('stays short with thousands of changes to lines that both files have', () => {
    const repeated = (word) => ['old', 'new', ...times(10_000, (line) => (line % 2 ? word : 'keep'))];
    assert.equal(countEdits(repeated('old'), repeated('new')), 10_000);
    const lines = times(20_000, (line) => (line % 2 ? '}' : line));
    assert.equal(countEdits(lines, [...lines.slice(3000), ...lines.slice(0, 3000)]), 6000);
    assert.equal(
      countEdits(
        times(5000, (line) => line % 2),
        [1, 0, 1, 0],
      ),
      4996,
    );
  });

  it('tells apart lines with the same hash', () => {
    assert.equal(countEdits(['a', 'costarring', 'b'], ['a', 'liquid', 'b']), 2);
  });
});
