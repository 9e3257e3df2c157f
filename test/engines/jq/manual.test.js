import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { jq } from 'gulp-sluice';
import { ROOT } from '../../support/project.js';
import { throughVinyl } from '../../support/routes.js';
import { realJq } from './real-jq.js';

const FILE = path.join(ROOT, '../shared/data/jq-manual.test');

/** Each is a filter, its input and its results, one to a line. */
function examples() {
  const blocks = fs
    .readFileSync(FILE, 'utf8')
    .replace(/^#.*\n/gm, '')
    .trim()
    .split(/\n{2,}/);
  return blocks.map((block) => block.split('\n'));
}

describe("the examples of jq's manual", () => {
  if (!fs.existsSync(FILE)) return void it('are skipped without ../shared/data/jq-manual.test');

  before(() => (process.env.PAGER = 'less'));
  after(() => delete process.env.PAGER);

  for (const [filter, input, ...results] of examples()) {
    it(filter, async () => {
      const run = async (options) => String((await throughVinyl(jq(filter, options), Buffer.from(input))).output);
      const parsed = (lines) => lines.filter(Boolean).map((line) => JSON.parse(line));
      assert.deepEqual(parsed((await run({ compact: true })).split('\n')), parsed(results));
      // The package alone has no environment.
      if (!filter.includes('PAGER')) assert.equal((await run()).trim(), (await realJq(input, filter, [])).stdout);
    });
  }
});
