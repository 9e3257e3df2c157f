import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { Project, until } from './support/project.js';

const endless = (start, filler) => `(printf '%s' '${start}'; yes '${filler}' | tr -d '\\n')`;
const aliases = [...'bcdefgh']
  .map((name, index) => `${name}: &${name} [${Array(9).fill(`*${'abcdefg'[index]}`)}]`)
  .join('\n');

const files = {
  'deep.json': '['.repeat(1e6),
  'quotes.md': '>'.repeat(1e6),
  'emphasis.md': `${'*a '.repeat(300_000)}b${' a*'.repeat(300_000)}`,
  'aliases.md': `---\na: &a [x]\n${aliases}\n---\n`,
  'huge.png': Buffer.from('89504e470d0a1a0a0000000d49484452000f4240000f4240', 'hex'),
  'loop.liquid': '{% for a in (1..9999) %}{% for b in (1..9999) %}{% endfor %}{% endfor %}',
};

describe('under a cap on memory, the command refuses', () => {
  for (const [what, script, message] of [
    [
      'an endless match',
      `${endless('<', 'xxxxxxxx')} | sluice replace '<[^>]*>' '' --max-buffer 16mb`,
      /^<stdin>:1:1: .*maxBuffer/,
    ],
    [
      'an endless JSON string',
      `${endless('{"timestamp":"', 'xxxxxxxx')} | sluice dates --type json --max-buffer 16mb`,
      /maxBuffer/,
    ],
    ['an endless JSON string in jq', `${endless('"', 'xxxxxxxx')} | sluice jq . --max-buffer 16mb`, /maxBuffer/],
    [
      'an unclosed CSV quote',
      `(echo timestamp; ${endless('"', 'xxxxxxxx')}) | sluice dates --type csv --max-buffer 16mb`,
      /^<stdin>:2:1: /,
    ],
    ['an endless markdown file', 'yes | sluice markdown --max-buffer 16mb', /maxBuffer/],
    ['deep JSON', 'sluice dates deep.json', /10,000/],
    ['deep quotes', 'sluice markdown quotes.md', /1,000/],
    ['deep emphasis', 'sluice markdown emphasis.md', /1,000/],
    ['a YAML alias bomb', 'sluice markdown aliases.md', /100/],
    ['a PNG of a million by a million', 'sluice ascii huge.png', /100 megapixels/],
    ['a runaway template loop', 'sluice template loop.liquid', /10 million|10,000,000/],
  ]) {
    it(what, () => {
      const { status, stderr } = new Project(files).shell(`${script} > /dev/null`, {
        env: { NODE_OPTIONS: '--max-old-space-size=200' },
      });
      assert.match(stderr, message);
      assert.equal(status, 2);
    });
  }
});

describe('Ctrl-C', () => {
  for (const args of ['a.txt', 'a.txt -o out']) {
    it(`stops a pattern that backtracks for ever (${args})`, async () => {
      const project = new Project({ 'first.txt': 'aab\n', 'a.txt': `${'a'.repeat(60)}\n` });
      const child = project.start(`match (a+)+b first.txt ${args}`);
      await until(() => child.output !== '' || project.has('out/first.txt'));
      await delay(200);
      child.kill('SIGINT');
      assert.deepEqual([await child.ended, child.errors, project.has('out/a.txt')], [130, '', false]);
    });
  }
});
