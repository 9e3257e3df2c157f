import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { Rewriter } from '#dist/src/engines/dates/rewriter.js';

/** A function from one date's text to the new one, or to `invalid`. */
function rewriting(options) {
  const rewriter = new Rewriter(options);
  return (text) => {
    // The digits around the span would show a reader that looks past its ends.
    const bytes = Buffer.from(`1${text}1`);
    const outcome = rewriter.read(bytes, 1, bytes.length - 1);
    return outcome === 'date' ? rewriter.text : outcome;
  };
}

function examples(options, results) {
  const rewrite = rewriting(options);
  assert.deepEqual(Object.fromEntries(Object.keys(results).map((text) => [text, rewrite(text)])), results);
}

const refused = (options, ...texts) => examples(options, Object.fromEntries(texts.map((text) => [text, 'invalid'])));

const ZONES = ['UTC', 'UTC-3:30', 'America/Los_Angeles', 'America/St_Johns', 'Europe/London', 'Africa/Casablanca'];
ZONES.push('Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Apia', 'America/Boa_Vista');

const between = (first, last) =>
  fc.noBias(fc.integer({ min: Date.parse(`${first}-01-02`), max: Date.parse(`${last}-12-30`) }));

/** Runs a check on seeded instants, in milliseconds. */
const forInstants = (instants, count, check) => fc.sample(instants, { seed: 7, numRuns: count }).forEach(check);

describe('reading dates', () => {
  it('tells the unit of an epoch by its size, and keeps its precision', () =>
    examples(
      {},
      {
        0: '1970-01-01T00:00:00Z',
        100000000: '1973-03-03T09:46:40Z',
        9999999999: '2286-11-20T17:46:39Z',
        1514775813000: '2018-01-01T03:03:33.000Z',
        1514775813000001: '2018-01-01T03:03:33.000001Z',
        '9999999999999999999': '2286-11-20T17:46:39.999999999Z',
        '1514775813.50': '2018-01-01T03:03:33.50Z',
        1514775813123.4: '2018-01-01T03:03:33.1234Z',
        '1514775813.1234567899': '2018-01-01T03:03:33.123456789Z',
        '1.514775813E9': '2018-01-01T03:03:33Z',
        '0.015e+14': '2017-07-14T02:40:00.000Z',
        '15147758135e-1': '2018-01-01T03:03:33.5Z',
        ' 1514775813 ': '2018-01-01T03:03:33Z',
        ' ': 'empty',
      },
    ));

  it('never guesses', () => {
    refused(
      {},
      '03/04/2020',
      '20200304',
      '2020064',
      '43831',
      '-86400',
      '-1514775813',
      '15147758130',
      '2020',
      '2020-03',
    );
    refused({}, '20200304101500', '1514775813.', '1514775813e', '1e999', '0.5', '-', '1514775813 s');
  });

  it('believes a stated unit, within the years 0 to 9999', () => {
    examples(
      { from: 'unix' },
      {
        '-2.25': '1969-12-31T23:59:57.75Z',
        '-0': '1970-01-01T00:00:00Z',
        0.001: '1970-01-01T00:00:00.001Z',
        '-62167219200': '0000-01-01T00:00:00Z',
        253402300799: '9999-12-31T23:59:59Z',
      },
    );
    examples({ from: 'unix-us' }, { '-1': '1969-12-31T23:59:59.999999Z' });
    examples({ from: 'unix-ns' }, { 5: '1970-01-01T00:00:00.000000005Z' });
    refused({ from: 'unix' }, '253402300800', '-62167219201', '1514775813000', '2020-03-04');
  });

  it('reads the spellings of ISO 8601', () => {
    const spellings = ['2020-03-04T10:00Z', '2020-03-04 10:00:00', '2020-03-04t10z', '20200304T110000+01'];
    spellings.push('2020-W10-3T10:00', '2020-064T04:30-0530', '2020-03-04 11:00:00 +0100', '2020-03-04 10:00:00 UTC');
    spellings.push('2020-03-04T11:00+01:00[Europe/Paris]', '2020-03-03T24:00-10:00');
    examples({}, Object.fromEntries(spellings.map((text) => [text, '2020-03-04T10:00:00Z'])));
    examples({}, { '2020-03-04T10:00:00,1234500Z': '2020-03-04T10:00:00.1234500Z', '2000-02-29': '2000-02-29' });
    examples({ from: 'iso' }, { 20200304: '2020-03-04', 1514775813: 'invalid' });
  });

  it('refuses days and times that do not exist', () => {
    refused(
      {},
      '1900-02-29',
      '2021-04-31',
      '2021-13-01',
      '2021-00-01',
      '2021-366',
      '2021-W53-1',
      '2021-0101',
      '2021-1-1',
    );
    const times = ['', '25:00', '24:00:01', '10:60', '10:00:61', '10:', '10:00:00.', '10:00+', '10:00+01:', '13:00 PM'];
    refused({ fromZone: 'Europe/Paris' }, ...[...times, '10:00Z1', '10:00 JST'].map((time) => `2021-01-01T${time}`));
  });

  it('takes the first of a repeated hour, and moves a skipped one forward', () => {
    examples(
      { fromZone: 'Europe/Paris' },
      {
        '2024-10-27 02:20': '2024-10-27T00:20:00Z',
        '2024-10-27 03:00': '2024-10-27T02:00:00Z',
        '2024-03-31 02:30': '2024-03-31T01:30:00Z',
        '2024-03-31 03:00': '2024-03-31T01:00:00Z',
      },
    );
    examples({ fromZone: 'Australia/Lord_Howe' }, { '2024-04-07 01:45': '2024-04-06T14:45:00Z' });
    examples({ fromZone: 'Pacific/Apia', zone: 'Pacific/Apia' }, { '2011-12-30 12:00': '2011-12-31T12:00:00+14:00' });
  });

  it('agrees with Luxon on local times and offsets', () => {
    for (const zone of ZONES) {
      const rewrite = rewriting({ fromZone: zone, to: 'unix-ms' });
      forInstants(between(1940, 2100), 300, (instant) => {
        const date = DateTime.fromMillis(instant, { zone });
        const earliest = Math.min(...date.getPossibleOffsets().map(Number));
        assert.equal(rewrite(date.toISO({ includeOffset: false })), String(earliest));
        if (Number.isInteger(date.offset)) assert.equal(rewrite(date.toISO()), String(instant));
      });
    }
  });
});

describe('writing dates', () => {
  it('agrees with Date on every year', () => {
    const write = rewriting({ from: 'unix-ms' });
    const read = rewriting({ to: 'unix-ms' });
    forInstants(between('0000', 9999), 20_000, (instant) => {
      const text = new Date(instant).toISOString();
      assert.deepEqual([write(instant), read(text)], [text, String(instant)]);
    });
  });

  it('agrees with Luxon on each token, in each zone', () => {
    const to = `y yy yyyy yyyyyy M MM MMM MMMM MMMMM L LL LLL LLLL d dd o ooo E EEE EEEE EEEEE c ccc cccc W WW kk kkkk
      q qq H HH h hh a m mm s ss S SSS u uu uuu X x Z ZZ ZZZ z G n iiii 'at' '' 年`;
    for (const zone of ZONES) {
      const rewrite = rewriting({ from: 'unix-ms', to, zone });
      forInstants(between(1850, 2200), 200, (instant) =>
        assert.equal(rewrite(instant), DateTime.fromMillis(instant, { zone, locale: 'en-US' }).toFormat(to)),
      );
    }
  });

  it('agrees with Luxon in other languages', () => {
    const to = 'EEE EEEE cccc d MMM MMMM LLLL a ZZZZ ZZZZZ DDD t';
    for (const locale of ['en-US', 'en-GB', 'de', 'ru', 'fi', 'ja']) {
      const rewrite = rewriting({ from: 'unix-ms', to, zone: 'Europe/Berlin', locale });
      forInstants(between(1970, 2040), 40, (instant) =>
        assert.equal(rewrite(instant), DateTime.fromMillis(instant, { zone: 'Europe/Berlin', locale }).toFormat(to)),
      );
    }
  });

  it('agrees with Luxon on the seconds around each change of offset', () => {
    let changes = 0;
    for (const zone of ZONES.slice(2)) {
      const rewrite = rewriting({ zone });
      const offsetIn = (seconds) => rewrite(seconds).slice(-6);
      for (let seconds = Date.UTC(2000) / 1000; seconds < Date.UTC(2012, 6) / 1000; seconds += 86_400) {
        if (offsetIn(seconds) === offsetIn(seconds + 86_400)) continue;
        let change = seconds;
        while (offsetIn(change) === offsetIn(seconds)) change += 60;
        for (const at of [change - 1, change]) {
          assert.equal(rewrite(at), DateTime.fromSeconds(at, { zone }).toISO({ suppressMilliseconds: true }));
        }
        changes++;
      }
    }
    assert.ok(changes > 100);
    examples({ zone: 'America/Boa_Vista' }, { '2000-10-11T12:00Z': '2000-10-11T09:00:00-03:00' });
  });

  it('keeps the instant where the offset had seconds', () =>
    examples({ zone: 'Europe/Paris' }, { '1900-01-01T00:00:00Z': '1900-01-01T00:09:00+00:09' }));

  it('writes a year past 9999 in the expanded form', () =>
    examples({ zone: '+09:00' }, { '9999-12-31T23:59:59Z': '+010000-01-01T08:59:59+09:00' }));

  it('moves no calendar day', () => {
    const zones = { zone: 'America/Denver', fromZone: 'Asia/Tokyo' };
    examples(zones, { '2021-05-01': '2021-05-01' });
    examples({ ...zones, to: 'dd.MM.yyyy HH:mm z' }, { '2021-05-01': '01.05.2021 00:00 UTC' });
    examples({ ...zones, to: 'DDD' }, { '2021-05-01': 'May 1, 2021' });
    examples({ ...zones, to: 'unix' }, { '1970-01-02': '86400' });
  });

  it('rounds epochs down', () => {
    examples({ from: 'unix', to: 'unix' }, { '-2.25': '-3', 2.75: '2' });
    examples({ from: 'unix', to: 'unix-ms' }, { '-2.25': '-2250', '-0.0001': '-1' });
  });

  it('writes RFC 2822 in English, whatever the locale', () =>
    examples({ to: 'rfc2822', zone: 'Asia/Kolkata', locale: 'de' }, { 1600000000: 'Sun, 13 Sep 2020 17:56:40 +0530' }));

  it('refuses a format that would write what only looks right', () => {
    for (const to of ['yyyy-mm-dd', 'mm/dd/yy HH:mm', 'd.m.', 'yyyy-MM-dd HH:MM', '%Y-%M-%d', '%F %H:%m', '%-d.%-M.']) {
      assert.throws(() => new Rewriter({ to }), { code: 'OPTION', message: /are the month/ }, to);
    }
    assert.throws(() => new Rewriter({ to: 'HH:mm:ssX' }), /write ZZ/);
    assert.throws(() => new Rewriter({ to: 'ISO' }), /did you mean "iso"/);
    for (const [to, text] of Object.entries({
      'HH:mm dd.MM.': '12:26 13.09.',
      'd mm:ss': '13 26:40',
      yyyyMMddHHmm: '202009131226',
      'HH MM/dd': '12 09/13',
      '%d:%H:%M %Y': '13:12:26 2020',
    })) {
      examples({ to }, { 1600000000: text });
    }
  });

  it("knows strftime's conversions", () => {
    for (const [to, text] of Object.entries({
      '%Y %y %C %q %m %d %e %j': '2021 21 20 1 01 03  3 003',
      '%u %w %U %W %V %G %g': '7 0 01 00 53 2020 20',
      '%H %k %I %l %M %S %p %P %s': '00  0 12 12 05 09 AM am 1609650309',
      '%a %A %b %h %B': 'Sun Sunday Jan Jan January',
      '%L %f %N %2N': '012 012345 012345678 01',
      '%z %:z %Z': '-0500 -05:00 EST',
      '%F %T %D %R %r %x %X': '2021-01-03 00:05:09 01/03/21 00:05 12:05:09 AM 01/03/21 00:05:09',
      '%c%n%t%%d': 'Sun Jan  3 00:05:09 2021\n\t%d',
      '%-d %_m %0e': '3  1 03',
    })) {
      examples({ to, zone: 'America/New_York' }, { '2021-01-03T05:05:09.012345678Z': text });
    }
  });
});
