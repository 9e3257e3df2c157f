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
  ]) {
    it(`converts only a line's first ${format}, whatever the cuts and the lines' lengths`, async () => {
      const lines = fc.array(fc.tuple(fc.nat(20 * 86_400), fc.nat(5000)), { minLength: 1, maxLength: 4 });
      const sizes = fc.array(fc.constantFrom(1, 2, 7, 61, 4097), { minLength: 1 });
      const options = { from: 'log', to: 'unix', fromZone: '+05:30', year: 2023 };
      const written = (time) => DateTime.fromSeconds(time, { zone: 'UTC+5:30', locale: 'en-US' }).toFormat(format);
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
      await fc.assert(property, { seed: 7, numRuns: 5 });
    });
  }

  it('suggests a format for a form that needs a guess', () =>
    assert.rejects(convert({ from: 'log' }, '17/06/09 20:10:40 up\n'), /"yy\/MM\/dd HH:mm:ss"/));

  it('tells of lines in another form', async () => {
    const [, warning] = await convert({ from: 'log' }, '2024-03-05 10:00:00 a\n2024/03/05 10:00:00 b\n');
    assert.match(warning, /:2:1: left 1 value/);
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
