import assert from 'node:assert/strict';
import dates from 'gulp-sluice/dates';
import { Project } from '../support/project.js';
import { throughBytes } from '../support/routes.js';

async function convert(options, text, name) {
  const { output, warnings } = await throughBytes(dates(options), [Buffer.from(text)], name);
  return [String(output), ...warnings];
}

async function inField(options, ...values) {
  const [output, ...warnings] = await convert(options, JSON.stringify({ timestamp: values }), 'a.json');
  assert.deepEqual(warnings, []);
  return JSON.parse(output).timestamp;
}

describe('the forms that dates reads', () => {
  it('takes the first of a list that fits', async () => {
    const values = ['03/04/2020', '12/31/2020', 86_400];
    const from = ['dd/MM/yyyy', 'MM/dd/yyyy', 'unix'];
    assert.deepEqual(await inField({ from }, ...values), ['2020-04-03', '2020-12-31', '1970-01-02T00:00:00Z']);
    await assert.rejects(inField({ from }, '31/31/2020'), { code: 'VALUE' });
  });

  it('takes a day of a list only if no other form has its time too', async () => {
    const result = await convert({ from: ['dd.MM.yyyy', 'dd.MM.yyyy HH:mm'] }, '05.03.2024 10:30, 06.03.2024', 'a.txt');
    assert.deepEqual(result, ['2024-03-05T10:30:00Z, 2024-03-06']);
  });

  it('takes a format beside log, from a repeated flag', () => {
    const input = '2024/03/05 10:00:00 a\n05.03.24 11:00:00 b\n';
    const { stdout } = new Project().sluice(['dates', '--from', 'log', '--from', 'dd.MM.yy HH:mm:ss'], { input });
    assert.equal(stdout, '2024-03-05T10:00:00Z a\n2024-03-05T11:00:00Z b\n');
  });

  it("counts .NET's dates from UTC, whatever their offset", async () => {
    const values = ['/Date(1709669229000)/', '/Date(1709669229000+0530)/', '/Date(-1000)/'];
    assert.deepEqual(await inField({ to: 'unix' }, ...values), [1_709_669_229, 1_709_669_229, -1]);
    const escaped = String.raw`{"timestamp":"\/Date(1000)\/"}`;
    assert.deepEqual(await convert({ to: 'unix' }, escaped, 'a.json'), ['{"timestamp":1}']);
  });

  for (const [locale, day, ...months] of [
    ['en-US', '2024-09-05', 'Sep', 'Sept', 'Sept.', 'SEP'],
    ['en-GB', '2024-09-05', 'Sep', 'Sept'],
    ['de', '2024-03-05', 'Mär', 'Mrz', 'März'],
  ]) {
    it(`reads ${months.join(', ')} in ${locale}`, async () => {
      for (const name of months)
        assert.deepEqual(await inField({ from: 'd MMM yyyy', locale }, `5 ${name} 2024`), [day]);
    });
  }

  for (const from of ['yyyy-MM-dd HH:mm:ss.SSS', '%F %T.%f']) {
    it(`does without the fraction of ${from}`, async () => {
      const result = await inField({ from, to: 'unix-ms' }, '1970-01-01 00:00:01', '1970-01-01 00:00:01.250');
      assert.deepEqual(result, [1000, 1250]);
    });
  }

  it('finds a format that spans lines, at any cut', async () => {
    const chunks = [...'a\nb\n2024-03-05\n10:00:00\nc\n'].map((character) => Buffer.from(character));
    const { output } = await throughBytes(dates({ from: '%F%n%T' }), chunks, 'a.txt');
    assert.equal(String(output), 'a\nb\n2024-03-05T10:00:00Z\nc\n');
  });
});

describe('the doubts of dates', () => {
  it('warns where a cell of unnamed input may have passed for a fraction', async () => {
    const text = 'at,count\n2024-03-05 10:00:00,250\n';
    const [, ...warnings] = await convert({}, text);
    assert.match(warnings.join('\n'), /^.*2:1: the end of .* was read as a fraction of a second; if this is CSV.*$/);
    assert.deepEqual(await convert({ type: 'text' }, text), ['at,count\n2024-03-05T10:00:00.250Z\n']);
  });

  for (const zone of [
    ' utc',
    ' UTC +02:00',
    ' GMT +2',
    ',12 +0200',
    ' \u221205:00',
    '[Europe/Paris]',
    ' EST5EDT',
    ' Canada/Eastern',
    ' cet',
    ' ET',
    ' Eastern Standard Time',
    ', +0100',
    ', CET',
    ' (UTC+2)',
  ]) {
    it(`warns of a time before "${zone}"`, async () => {
      for (const from of ['auto', 'log']) {
        const [, warning] = await convert({ from }, `2024-03-05 10:00:00${zone} up\n`, 'a.log');
        assert.match(warning, /^a.log:1:1: [ -~\u2212]+ after .* was not read as an offset/);
      }
    });
  }

  for (const [suffix, shown] of [
    ['  pm', 'pm'],
    [' +0100 PM', 'PM'],
    [' 下午', '下午'],
    ['오후', '오후'],
    [' nachm.', 'nachm.'],
  ]) {
    it(`warns of a time before "${suffix}", also where the log's form is settled`, async () => {
      const plain = `2024-03-05 10:00:00${suffix.includes('+') ? ' +0100' : ''} up\n`.repeat(5);
      for (const from of ['auto', 'log']) {
        const [, warning] = await convert({ from }, `${plain}2024-03-05 10:00:00${suffix} up\n`, 'a.log');
        assert.ok(warning.startsWith(`a.log:6:1: ${shown} after `), warning);
        assert.match(warning, /was not read as AM or PM/);
      }
    });
  }

  it('keeps a day with its time across AM or PM in another language', async () => {
    const [output, warning] = await convert({ to: 'unix' }, '2024-03-05 下午3:04:05 up\n', 'a.log');
    assert.equal(output, '2024-03-05 下午3:04:05 up\n');
    assert.match(warning, /left 1 value that looks like a date: "2024-03-05 下午3:04:05"/);
  });

  for (const from of ['log', 'syslog']) {
    const years = (...days) =>
      convert({ from, year: 2023, to: 'yyyy' }, days.join(' 10:00:00\n') + ' 10:00:00', 'a.log');

    it(`moves the year on in January, and back for a late line, with ${from}`, async () => {
      assert.deepEqual(await years('Dec 31', 'Jan  1', 'Dec 31', 'Jan  2'), ['2023\n2024\n2023\n2024']);
    });

    it(`warns of a year that is a guess, with ${from}`, async () => {
      const [, ...warnings] = await years('Jun  1', 'Feb  1', 'Jan  1');
      assert.match(warnings.join('\n'), /^a.log:2:1: the year of "Feb {2}1 10:00:00" is a guess.*$/);
    });

    it(`puts February 29 in no other year, with ${from}`, () =>
      assert.rejects(years('Feb 28', 'Feb 29'), { code: 'VALUE' }));
  }
});

describe('dates in the zone "local"', () => {
  const local = (TZ, exit) =>
    new Project().sluice('dates --zone local', { input: '{"timestamp":0}', env: { TZ }, exit });

  for (const [TZ, time] of [
    ['Asia/Tokyo', '09:00:00+09:00'],
    [':/usr/share/zoneinfo/Asia/Tokyo', '09:00:00+09:00'],
    ['UTC0', '00:00:00Z'],
  ]) {
    it(`follows TZ=${TZ}`, () => assert.equal(local(TZ).stdout, `{"timestamp":"1970-01-01T${time}"}`));
  }

  for (const TZ of ['Europe/Nowhere', 'CET-1CEST,M3.5.0,M10.5.0/3', 'UTC+3']) {
    it(`refuses TZ=${TZ}`, () => assert.match(local(TZ, 2).stderr, /TZ is ".*not the IANA name/));
  }
});
