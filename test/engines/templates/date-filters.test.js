import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { render } from 'gulp-sluice';

const formatted = (value) => text(render('{{ value | date: "%F %R" }}', { value }));

describe('the date filters', () => {
  it('read a date that has its year first or names its month', async () => {
    const spellings = [
      '2024-03-04T10:00',
      ' 2024/3/4 10:00 ',
      '2024-03-04 11:00:00 +0100',
      '2024-03-04 05:00:00 -5',
      '2024-03-04 15:30 +5:30',
      '2024-03-04T05:00:00-5',
      '2024-03-04T15:30+5:30',
      'March 4, 2024 5:00 AM -5',
      '4 Mar 2024 11:00 GMT+1',
      '4 Mar 2024 10:00 GMT',
      'Mon Mar 04 2024 11:00:00 GMT+0100 (Central European Time)',
      'Mon Mar 4 05:00:00 -0500 2024',
      'Monday, 4-Mar-2024 10:00 AM',
    ];
    for (const value of [...spellings, 'March 4, 2024 10:00', 1709546400, '1709546400', new Date(1709546400_000)]) {
      assert.equal(await formatted(value), '2024-03-04 10:00');
    }
  });

  it('do not guess whether the day or the month comes first', async () => {
    for (const value of ['03/04/2024', '3.4.2024', '13-04-24', '03/04/2024 10:00']) {
      await assert.rejects(formatted(value), { code: 'VALUE', message: /^1:1: .* the day or the month first/ });
    }
  });

  it('find no date in other text', async () => {
    for (const value of [
      'Version 2024',
      'Marathon 2024',
      '1/2',
      'Plan, may change in 2025',
      'Feb 31, 2024',
      '5 March 2024 10:00 (CET)',
      '2024-02-30 10:00',
      '',
    ]) {
      assert.equal(await formatted(value), value);
    }
  });
});
