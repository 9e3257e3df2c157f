import assert from 'node:assert/strict';
import fc from 'fast-check';
import dates from 'gulp-sluice/dates';
import { DateTime } from 'luxon';
import { stepOf } from '#dist/src/core/plugin.js';
import { cut, throughBytes } from '../support/routes.js';

async function convert(options, text, name = 'a.log', sizes = [3]) {
  const { output, warnings } = await throughBytes(dates(options), cut(Buffer.from(text), sizes), name);
  return [String(output), ...warnings];
}

const ENDS = ['\n', '\r\n', '\r', '\n', ''];

describe('dates in logs', () => {
  for (const [before, format] of [
    ['', 'yyyy-MM-dd HH:mm:ss,SSS'],
    ['', 'yyyy/MM/dd HH:mm:ss'],
    ['Date: ', 'EEE, d MMM yyyy HH:mm:ss ZZZ'],
    ['::1 - é [', 'dd/MMM/yyyy:HH:mm:ss ZZZ'],
    ['Date:   ', 'EEE MMM d HH:mm:ss yyyy ZZZ'],
    ['7:M ', 'dd MMM yyyy HH:mm:ss.SSS'],
    ['', 'MMM d, yyyy h:mm:ss a'],
    ['', "EEE MMM dd yyyy HH:mm:ss 'GMT'ZZZ '(India Standard Time)'"],
    ['', 'MMM dd HH:mm:ss'],
    ['', 'MM-dd HH:mm:ss.SSS'],
    ['I', 'MMdd HH:mm:ss.SSS'],
    ['- ', 'X'],
    ['', 'x'],
    ['[', "yyyy-MM-dd'T'HH:mm:ssZZ"],
    ['', 'yyyy-MM-dd H:mm:ss'],
    ['', 'yyyy.MM.dd HH:mm:ss'],
    ['', "yyyyMMdd'T'HHmmss"],
    ['', 'yyyy-MMM-dd HH:mm:ss'],
    ['', "EEE MMM d HH:mm:ss 'IST' yyyy"],
    ['', "EEE d MMM HH:mm:ss 'IST' yyyy"],
    ['[7] ', 'dd MMM HH:mm:ss.SSS'],
    ['E', 'yyyyMMdd HH:mm:ss.SSS'],
  ]) {
    const options = { from: 'log', to: 'unix', fromZone: '+05:30', year: 2023 };
    const written = (time) => DateTime.fromSeconds(time, { zone: 'UTC+5:30', locale: 'en-US' }).toFormat(format);

    it(`converts ${format} at every cut`, async () => {
      const steps = fc.array(fc.oneof(fc.nat(100), fc.nat(86_400)), { minLength: 4, maxLength: 4 });
      const property = fc.asyncProperty(steps, async (gaps) => {
        let time = Date.UTC(2023, 11, 31, 18, 29) / 1000;
        const times = [time, ...gaps.map((gap) => (time += gap))];
        const log = (stamp) => times.map((at, index) => `${before}${stamp(at)} up é${ENDS[index]}`).join('');
        const input = Buffer.from(log(written));
        for (let at = 1; at < input.length; at++) {
          assert.deepEqual(await convert(options, input, 'a.log', [at, input.length]), [log(String)], `cut at ${at}`);
        }
      });
      await fc.assert(property, { seed: 7, numRuns: 1 });
    });

    it(`converts only a line's first ${format}, whatever the cuts and the lines' lengths`, async () => {
      const lines = fc.array(fc.tuple(fc.nat(20 * 86_400), fc.nat(5000)), { minLength: 1, maxLength: 4 });
      const sizes = fc.array(fc.constantFrom(7, 61, 1000, 4097), { minLength: 1 });
      const property = fc.asyncProperty(lines, sizes, async (steps, cuts) => {
        const log = (stamp) => {
          let time = Date.UTC(2023, 11, 20) / 1000;
          const line = ([step, length], index) => {
            time += index && step;
            return `${before}${stamp(time)} ${'é'.repeat(length)} since ${written(time)}\r\n\tat main\n`;
          };
          return steps.map(line).join('');
        };
        assert.deepEqual(await convert(options, log(written), 'a.log', cuts), [log(String)]);
      });
      await fc.assert(property, { seed: 7, numRuns: 3 });
    });
  }

  it('reads a timestamp that is like the last one as it reads any other', async () => {
    const days = ['2024-10-27T', '2024-03-05 ', '05/Mar/2024:', 'Mar  5 ', 'Tue Mar  5 ', '03-05 ', '5 Mar 2024 '];
    const befores = ['', '[', '1.2.3.4 [', '::1 [', 'Mon ', 'INFO ', ' ', '10:00:00 [', '081109 203615 [', '1'];
    const afters = [
      ...[' up', ']', ': x', ' * x', ' - x', ' 77', ' [main]', '', '5', '.5', ',1', 'Z', '+02:00', ' +0200', ' +10'],
      ...[
        ' 2023',
        ' PM',
        ' p. m.',
        ' CET',
        ' CEST',
        ' UTC',
        ' utc',
        '  [EST]',
        ' (CET)',
        ' Europe/London',
        ' Canada/Eastern',
        ' EST5EDT',
        ' XYZT 2023',
        ' Z',
      ],
    ];
    const mostly = (usual, others) =>
      fc.oneof({ arbitrary: fc.constant(usual), weight: 5 }, fc.constantFrom(...others));
    const logs = fc
      .tuple(
        ...[befores.slice(0, 7), days, ['', '.123', ',123', '.123 CET', '.123+01:00']].map((all) =>
          fc.constantFrom(...all),
        ),
      )
      .chain(([before, day, tail]) => {
        const pair = fc.constantFrom('00', '07', '31', '59', '59', '60');
        const parts = [
          mostly(before, befores),
          mostly(day, days),
          mostly('02:', ['11:', '24:']),
          pair,
          fc.constant(':'),
        ];
        const line = fc.tuple(
          ...parts,
          pair,
          mostly(tail, ['', '.987']),
          fc.constantFrom(...afters),
          fc.constant('\n'),
        );
        return fc.array(line, { minLength: 60, maxLength: 60 }).map((lines) => lines.flat().join(''));
      });
    const options = { fromZone: 'Europe/Berlin', year: 2024, onInvalid: 'keep' };
    const property = fc.asyncProperty(logs, async (log) => {
      // With a list in from, every line is searched.
      const searched = await convert({ ...options, from: ['log', '@%F'] }, log, 'a.log', [500]);
      const unadvised = (result) => result.map((text) => text.replace(/;.*/, ''));
      assert.deepEqual(unadvised(await convert({ ...options, from: 'log' }, log, 'a.log', [500])), unadvised(searched));
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
  });

  it('suggests a format for a form that needs a guess', () =>
    assert.rejects(convert({ from: 'log' }, '17/06/09 20:10:40 up\n'), /"yy\/MM\/dd HH:mm:ss"/));

  it('tells of lines in another form', async () => {
    const [, warning] = await convert({ from: 'log' }, '2024-03-05 10:00:00 a\n2024/03/05 10:00:00 b\n');
    assert.match(warning, /:2:1: left 1 value/);
  });

  it('tells of indented timestamps below a banner, but not of those in a message', async () => {
    const [own, other] = ['2024/03/05 10:00:00 a\n', ' 2024-03-05 10:00:01 b\n'];
    assert.match((await convert({ from: 'log' }, own + other.repeat(2)))[1], /:2:2: left 2 values/);
    assert.deepEqual((await convert({ from: 'log' }, own.repeat(3) + other)).slice(1), []);
  });

  it('reads a year before a padded day, and gives no other to a line that has one', async () => {
    assert.deepEqual(await convert({ from: 'log' }, '2019 Mar  5 10:00:00 up'), ['2019-03-05T10:00:00Z up']);
    for (const text of ['Mar  5 10:00:00 XYZT 2019', 'Mar 5 10:00:00, 2019']) {
      await assert.rejects(convert({ from: 'log' }, text), { code: 'VALUE' });
    }
  });

  it('tells the two halves of a repeated hour apart by their abbreviations', async () => {
    const text = '2024-10-27 02:30:00 CEST\n2024-10-27 02:30:00 CET\n';
    const result = await convert({ from: 'log', fromZone: 'Europe/Berlin' }, text);
    assert.deepEqual(result, ['2024-10-27T00:30:00Z\n2024-10-27T01:30:00Z\n']);
  });

  it('is not split where a line depends on earlier ones', () => {
    for (const from of ['log', 'syslog']) assert.equal(stepOf(dates({ from })).splitsAtLines('a.log'), false);
  });

  it('takes a column by number', async () => {
    const result = await convert({ fields: ['2'], header: false }, 'a,0\n', 'a.csv');
    assert.deepEqual(result, ['a,1970-01-01T00:00:00Z\n']);
  });
});
