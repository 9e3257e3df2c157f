import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { oneTask, Project, until } from './support/project.js';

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
  'wide.json': JSON.stringify(Array(1000).fill(1)),
  'doubling.liquid': '{% assign s = (1..100) %}{% for a in (1..99) %}{% assign s = s | concat: s %}{% endfor %}',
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
    ['a jq filter that multiplies its input', "sluice jq '[.[] + .[] + .[]] | length' wide.json", /jq's memory/],
    ['a template that doubles a list', 'sluice template doubling.liquid', /10 million items/],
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

// Once the conversion runs, only the signal's default action can stop it. A shell reports that as 130 too.
const MARKDOWN = { args: ['markdown'], first: 'a', extension: '.html', wait: 600, atCtrlC: /^(130|SIGINT)$/ };

const ENDLESS = {
  'a markdown conversion': { ...MARKDOWN, endless: `${'*a_ '.repeat(19_000)}\n\n`.repeat(700) },
  'a YAML parse': { ...MARKDOWN, endless: `---\na: [${'1.5, '.repeat(3e6)}]\n---\n` },
  'a pattern that backtracks': { args: ['match', '(a+)+b'], first: 'aab\n', endless: 'a'.repeat(60) },
  'a jq filter': { args: ['jq', 'until(. == 1; .)'], first: '1', endless: '2' },
  'a busy template': {
    args: ['template'],
    first: 'a',
    endless: '{% for a in (1..999999) %}{% assign x = (1..99999) | join %}{% endfor %}',
  },
};

for (const [what, { args, first, endless, extension = '', wait = 200, atCtrlC = /^130$/ }] of Object.entries(ENDLESS)) {
  describe(`${what} that never ends`, () => {
    async function stopped(signal, ...flags) {
      const project = new Project({ first, endless });
      const child = project.start([...args, 'first', 'endless', ...flags]);
      await until(() => child.output !== '' || project.has(`out/first${extension}`));
      await delay(wait);
      child.kill(signal);
      const ending = await child.ended;
      assert.deepEqual([child.errors, project.has(`out/endless${extension}`)], ['', false]);
      return ending;
    }

    it('stops at Ctrl-C', async () => assert.match(String(await stopped('SIGINT')), atCtrlC));
    it('stops at Ctrl-C on its way to a folder', async () =>
      assert.match(String(await stopped('SIGINT', '-o', 'out')), atCtrlC));
    it('stops at SIGTERM', async () => assert.match(String(await stopped('SIGTERM')), /^(143|SIGTERM)$/));
  });
}

describe('Ctrl-C between the calls of a pattern that might never end', () => {
  it('is not lost', async () => {
    const stop = "(found, offset) => (offset === 0 && process.kill(process.pid, 'SIGINT'), found)";
    const steps = `steps: () => [replace(/a.*b.*c/g, ''), replace(/x/, ${stop})]`;
    const project = new Project({ ...oneTask(steps), 'in/a': 'x\n'.repeat(1e6) });
    assert.match(String(await project.start('run').ended), /^(130|SIGINT)$/);
    assert.ok(!project.has('out/a'));
  });
});
