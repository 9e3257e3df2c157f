import assert from 'node:assert/strict';
import { tsImport } from 'tsx/esm/api';

const { judge } = await tsImport('../bench/judge.ts', import.meta.url);

describe("a benchmark's verdict", () => {
  const verdict = (race, ratio, rssMb = 50) =>
    judge({ must: 5, aim: 10, ...race }, { ours: { seconds: 1, rssMb }, peer: { seconds: ratio } }).verdict;

  it('holds the ratio to must and aim', () => {
    assert.deepEqual(
      [4.9, 5, 10].map((ratio) => verdict({}, ratio)),
      ['must missed', 'must met', 'aim met'],
    );
  });

  it('allows a tolerance for must, but not for aim', () => {
    assert.deepEqual(
      [4.4, 4.6, 9.9].map((ratio) => verdict({ tolerance: 0.1 }, ratio)),
      ['must missed', 'must met', 'must met'],
    );
  });

  it('holds work that streams to 128 MB', () => {
    assert.deepEqual([verdict({ flatMemory: true }, 10, 128), verdict({}, 10, 128)], ['must missed', 'aim met']);
  });
});
