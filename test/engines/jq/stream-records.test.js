import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Program } from '#dist/src/engines/jq/program.js';
import { realJq, runProgram } from './real-jq.js';

describe('jq --stream', () => {
  it("gives real jq's events, however the input is cut", async () => {
    const program = new Program('.', { compact: true, stream: true });
    const documents = fc.array(fc.jsonValue({ stringUnit: 'grapheme', maxDepth: 4 }), { maxLength: 3 });
    const sizes = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
    const agrees = async (values, cuts) => {
      const input = values.map((value) => JSON.stringify(value, null, 1)).join('\n');
      const { output, error } = await runProgram(program, input, cuts);
      assert.equal(error ?? output.trim(), (await realJq(input, '.', ['-c', '--stream'])).stdout);
    };
    await fc.assert(fc.asyncProperty(documents, sizes, agrees), { seed: 1, numRuns: 100 });
  });
});
