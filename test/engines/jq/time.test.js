import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { Program } from '#dist/src/engines/jq/program.js';
import { runProgram } from './real-jq.js';

const hasGlibcJq = process.report.getReport().header.glibcVersionRuntime && !spawnSync('jq', ['--version']).error;

async function ours(filter, values, zone = 'UTC') {
  const before = process.env.TZ;
  process.env.TZ = zone;
  try {
    const program = Object.assign(new Program(filter, { compact: true }), { fastPath: undefined });
    const { output, error } = await runProgram(program, values.map((value) => JSON.stringify(value)).join('\n'));
    return error ?? output.trimEnd().split('\n').map(JSON.parse);
  } finally {
    if (before === undefined) delete process.env.TZ;
    else process.env.TZ = before;
  }
}

function native(filter, values, zone = 'UTC') {
  const input = values.map((value) => JSON.stringify(value)).join('\n');
  const env = { PATH: process.env.PATH, TZ: zone, LC_ALL: 'C' };
  return spawnSync('jq', ['-c', filter], { input, env, encoding: 'utf8' }).stdout.trimEnd().split('\n').map(JSON.parse);
}

async function assertSame(filter, values, zone) {
  const [actual, expected] = [await ours(filter, values, zone), native(filter, values, zone)];
  assert.equal(expected.length, values.length);
  values.forEach((value, index) => assert.deepEqual([value, actual[index]], [value, expected[index]]));
  return expected;
}

const recent = fc.integer({ min: 0, max: 2e9 });
const seconds = fc.oneof(recent, fc.integer({ min: -7e10, max: 3e11 }));
const sample = (arbitrary, numRuns) => fc.sample(fc.noBias(arbitrary), { seed: 1, numRuns });

describe("jq's date functions", () => {
  describe('agree with jq on glibc', () => {
    before(function () {
      if (!hasGlibcJq) this.skip();
    });

    it('in strftime, with flags, widths and modifiers', async () => {
      const conversion = fc
        .tuple(
          fc.constantFrom('', '', ...'- _ 0 ^ # ^_ 1 6 12 -6 _6 06 ^12 E O'.split(' ')),
          fc.constantFrom(...'aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZfL%'),
        )
        .map((parts) => `é %${parts.join('')}`);
      await assertSame('.[1] as $format | .[0] | strftime($format)', sample(fc.tuple(seconds, conversion), 5000));
    });

    it('in strptime, on dates that fit and on damaged ones', async () => {
      const formats = [
        ...['%FT%TZ', '%c', '%D %r', '%x %X', '%Y-%j', '%Y %U %a', '%Y %W %u', '%s', '%C%y%m%d%H%M%S', '%R', '%b %e'],
        ...['%A, %-d %B %Y %l:%M %p', '%d/%h/%Y:%T %z', '%F %k %Z', '%G-W%V-%w %g', '%Y', '%EY%n%Om%t%%', '%p %I %F'],
      ];
      const cases = sample(
        fc.tuple(recent, fc.constantFrom(...formats), fc.nat(60), fc.constantFrom(...' 01:aZ', '')),
        4000,
      );
      const values = native('.[1] as $format | .[0] | strftime($format)', cases).map((text, index) => {
        const [, format, at, damage] = cases[index];
        // Past the end of a year, glibc reads outside its tables.
        const mayDamage = at < text.length && !/%[jUW]/.test(format);
        return [mayDamage ? text.slice(0, at) + damage + text.slice(at + 1) : text, format];
      });
      const results = await assertSame('.[1] as $format | .[0] | try strptime($format) catch null', values);
      assert.ok(results.filter(Boolean).length > 2000 && results.includes(null));
    });

    it('in gmtime, mktime and todate, in any year', async () => {
      await assertSame('[gmtime, (gmtime | mktime), todate]', sample(seconds, 1000));
      const field = fc.integer({ min: -100, max: 2100 });
      await assertSame('mktime', sample(fc.array(field, { minLength: 8, maxLength: 8 }), 1000));
    });

    // jq 1.6 loses the offset on the way to strflocaltime, so %z and %Z have examples below.
    for (const zone of ['Europe/Berlin', 'America/St_Johns', 'Australia/Sydney']) {
      it(`in ${zone}`, async () => {
        const filter = '[localtime, strflocaltime("%c"), strftime("%s"), (tostring | strptime("%s"))]';
        await assertSame(filter, sample(fc.integer({ min: 4e8, max: 1.7e9 }), 300), zone);
      });
    }
  });

  it('give each of the two hours of a change of clocks its own offset', async () => {
    assert.deepEqual(await ours('strflocaltime("%R %z %Z %s")', [1729989000, 1729992600], 'Europe/Berlin'), [
      '02:30 +0200 CEST 1729989000',
      '02:30 +0100 CET 1729992600',
    ]);
  });

  it('carry fields over, and move a skipped time forward', async () => {
    assert.deepEqual(await ours('todate', [[2024, 14, 35, 25, 0, 0, 0, 0]]), ['2025-04-05T01:00:00Z']);
    const skipped = [2024, 2, 10, 2, 30, 0, 0, 0];
    assert.deepEqual(await ours('strflocaltime("%R %z")', [skipped], 'America/New_York'), ['03:30 -0400']);
  });

  it('refuse a day that the year does not have, and a number that is no time', async () => {
    assert.match(await ours('strptime("%Y-%j")', ['2023-366']), /does not match format/);
    assert.match(await ours('todate', [1.7e18]), /error converting number of seconds/);
  });
});
