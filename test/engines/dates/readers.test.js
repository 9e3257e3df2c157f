import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { Rewriter } from '#dist/src/engines/dates/rewriter.js';

function rewriting(options) {
  const rewriter = new Rewriter(options);
  return (text) => (rewriter.readText(text) === 'date' ? rewriter.text : 'invalid');
}

function examples(options, results) {
  const rewrite = rewriting(options);
  assert.deepEqual(Object.fromEntries(Object.keys(results).map((text) => [text, rewrite(text)])), results);
}

const ZONES = ['UTC', 'America/St_Johns', 'Europe/London', 'Asia/Kathmandu', 'Australia/Lord_Howe'];
const instants = fc.sample(fc.noBias(fc.integer({ min: Date.UTC(1940, 0), max: Date.UTC(2050, 0) })), {
  seed: 3,
  numRuns: 120,
});

describe('reading written dates', () => {
  for (const [from, format = from, locale = 'en-US'] of [
    ['M/d/yyyy h:mm:ss.SSS a'],
    ['yyyyMMddHHmmssZZZ'],
    ["EEEE, d MMMM yy 'at' H:mm Z"],
    ["kkkk-'W'WW-E HH:mm z"],
    ['yyyy-ooo HH:mm:ss.u'],
    ['%c', 'EEE MMM d HH:mm:ss yyyy'],
    ['%F %r %:z', 'yyyy-MM-dd hh:mm:ss a ZZ'],
    ['rfc2822', 'EEE, dd MMM yyyy HH:mm:ss ZZZ'],
    ['auto', 'd MMM yyyy HH:mm ZZZ'],
    ['auto', 'dd/MMM/yyyy:HH:mm:ss ZZZ'],
    ...['de', 'fr', 'ru', 'pl'].map((language) => ['EEEE d MMMM yyyy HH:mm', undefined, language]),
    ...['de', 'fr', 'es'].map((language) => ['d MMM yyyy h:mm a', undefined, language]),
  ]) {
    it(`reads ${format} in ${locale} as Luxon does, from ${from}`, () => {
      for (const zone of ZONES) {
        const rewrite = rewriting({ from, fromZone: zone, locale, to: 'unix-ms' });
        for (const instant of instants) {
          const text = DateTime.fromMillis(instant, { zone, locale }).toFormat(format);
          const expected = DateTime.fromFormat(text, format, { zone, locale });
          const earliest = /Z/.test(format) ? expected : Math.min(...expected.getPossibleOffsets());
          assert.equal(rewrite(text), expected.isValid ? String(+earliest) : 'invalid', `${text} in ${zone}`);
        }
      }
    });
  }

  it('reads the whole dates and times that Luxon writes', () => {
    for (const locale of ['en-US', 'en-GB', 'de', 'fr', 'es', 'pt-BR', 'ru', 'fi', 'hu', 'ja', 'zh', 'ko']) {
      for (const from of ['D', 'DD t', 'DDD tt', 'DDDD TT', 'D T', 'f', 'ff', 'F', 'FF']) {
        const rewrite = rewriting({ from, locale, to: 'unix-ms' });
        for (const instant of instants.slice(0, 30)) {
          const unit = from === 'D' ? 'day' : /tt|TT|F/.test(from) ? 'second' : 'minute';
          const date = DateTime.fromMillis(instant, { zone: 'UTC', locale }).startOf(unit);
          assert.equal(rewrite(date.toFormat(from)), String(+date), `${date.toFormat(from)} in ${locale}`);
        }
      }
    }
  });

  it('goes by the offset where a name follows it', () =>
    examples(
      {},
      {
        '2020-01-01 10:00:00.5 +0100 CET': '2020-01-01T09:00:00.5Z',
        '2020-01-01 10:00:00 +0000 UTC': '2020-01-01T10:00:00Z',
        '2020-01-01 10:00:00 -0300 -03': '2020-01-01T13:00:00Z',
        '2020-01-01 10:00:00 +0100 PM': 'invalid',
      },
    ));

  it('reads what mail has, and refuses what cannot be', () =>
    examples(
      {},
      {
        'Sun, 31 Dec 2017 19:03:33 -0800 (PST)': '2018-01-01T03:03:33Z',
        '1 JAN 99 00:00 EST': '1999-01-01T05:00:00Z',
        'Mon, 31 Dec 2017 19:03:33 GMT': 'invalid',
        '31 Nov 2017 19:03 GMT': 'invalid',
        '1 Nov 2017 19:03 IST': 'invalid',
        '1 Nov 2017 19:03 +0860': 'invalid',
        '01/Nov/2017:25:00:00 +0000': 'invalid',
      },
    ));

  it('reads the serials of a spreadsheet', () =>
    examples(
      { from: 'excel', fromZone: 'Europe/Berlin' },
      {
        59: '1900-02-28',
        60: 'invalid',
        61: '1900-03-01',
        0.5: 'invalid',
        43831: '2020-01-01',
        '43831,75': '2020-01-01T17:00:00Z',
        43831.04167: '2020-01-01T00:00:00Z',
        43831.500005787: '2020-01-01T11:00:00.500Z',
        2958466: 'invalid',
      },
    ));

  it('guesses no width', () => examples({ from: '%Y%m%d' }, { 20201101: '2020-11-01', 2020111: 'invalid' }));

  it('takes the latest year that is not in the future', () => {
    const { now } = Date;
    Date.now = () => Date.UTC(2027, 0, 2, 12);
    try {
      examples(
        { from: 'syslog' },
        {
          'Jan  2 12:05:00': '2027-01-02T12:05:00Z',
          'Jan  3 00:00:00': '2026-01-03T00:00:00Z',
          'Feb 29 00:00:00': '2024-02-29T00:00:00Z',
          'Feb 30 00:00:00': 'invalid',
        },
      );
    } finally {
      Date.now = now;
    }
  });

  it('refuses a format that would need a guess', () => {
    for (const [from, message] of [
      ['yyyy-mm-dd', /minute but no hour/],
      ['yyyy-MM-dd HH:MM', /month twice/],
      ['%F %I:%M', /12-hour/],
      ['HH:mm', /does not tell the day/],
      ['yyyy-WW', /kkkk/],
      ['DD/MM/YYYY', /write dd/],
      ['yyyy q', /for writing only/],
      ['fff', /for writing only/],
      ['yyyy-MM-dd HH:mm:ss.S', /write SSS/],
      ['unix-m', /did you mean "unix-ms"/],
    ]) {
      assert.throws(() => new Rewriter({ from }), { code: 'OPTION', message });
    }
  });
});
