import assert from 'node:assert/strict';
import { once } from 'node:events';
import fc from 'fast-check';
import { toByteStream } from 'gulp-sluice';
import dates from 'gulp-sluice/dates';
import { stepOf } from '#dist/src/core/plugin.js';
import { bytes, cut, latin1, onEveryRoute, throughBytes } from '../support/routes.js';

const inLog = (cases) =>
  onEveryRoute(cases.map(({ options, ...rest }) => ({ name: 'a.log', plugin: () => dates(options), ...rest })));

/** What stands between `«` and `»` is 1600000000, spelled in some way. */
function marked(options, ...lines) {
  const text = lines.join('\r\n');
  const output = text.replace(/«.*?»/g, '<1600000000>');
  return { options: { ...options, to: '<X>' }, input: text.replace(/[«»]/g, ''), output };
}

describe('dates in text', () => {
  inLog([
    {
      title: 'finds the three written forms, each in whole',
      ...marked(
        {},
        'é «2020-09-13T12:26:40Z» [«13/Sep/2020:18:11:40 +0545»] 1600000000',
        'Date: «Sun, 13 Sep 2020 05:26:40 PDT» (PDT), «13 Sep 2020 14:26:40 GMT+0200».',
        '\x1b[32m«2020-09-13 12:26:40,123»\x1b[0m «2020-09-13 14:26:40.5 +0200» «2020-09-13 09:26:40 -03»',
        '«2020-09-13 12:26:40»,42,x «2020-09-13 12:26:40» -12 dB «2020-09-13 12:26:40» Zebra «2020-09-13 12:26:40» GET',
        '«2020-09-13 12:26:40 UTC»: «20200913T122640Z» «2020-09-13 14:26:40 +02:00»-1',
        '«2020-09-13\u00a012:26:40» «2020-09-13 14:26:40\u202f+02:00» «13/Sep/2020:13:26:40\u00a0+0100»',
      ),
      warnings: [/:4:26: -12 after .* was not read as an offset/],
    },
    {
      title: 'leaves what is only part of something',
      ...marked({}, 'app-2020-09-13.log /2020-09-13/ 1234-56-78 2020-09-13 12:26:40:123 «2020-09-13t12:26:40z»'),
      warnings: [/:1:44: left 1 value that looks like a date: "2020-09-13 12:26:40:123"/],
    },
    {
      title: 'finds numbers that stand alone',
      ...marked({ from: 'unix' }, '«1600000000» t=«1600000000.5», x1600000000 16000000001 0.1600000000 a-1600000000'),
    },
    {
      title: 'gives syslog its year, but not a date that has one',
      ...marked({ from: 'syslog', year: 2020 }, '«Sep 13 12:26:40» box: Sun Sep 13 12:26:40.5 2019'),
      warnings: [/:1:26: left 1 value/],
    },
    { title: 'finds a format', ...marked({ from: '%d.%m.%Y %T' }, 'am «13.9.2020 12:26:40» 113.9.2020 12:26:40') },
    {
      title: 'takes the capture of a pattern',
      ...marked({ pattern: /^\d+ (\d+)|at=(\d+)|none/m }, '1600000000 «1600000000» none', 'at=«1600000000»'),
    },
    { title: 'finds a day', options: { to: 'd.M.' }, input: 'due 2020-09-13.', output: 'due 13.9..' },
    {
      title: 'keeps the bytes of Windows-1252',
      options: { to: 'MMMM', locale: 'de' },
      input: latin1('é 2020-03-04'),
      output: latin1('é März'),
      warnings: [/not UTF-8/],
    },
    {
      title: 'refuses to mix encodings',
      options: { to: 'MMMM', locale: 'de' },
      input: latin1('\n2020-03-04\né 2020-03-04\n'),
      error: { code: 'ENCODING', message: /^a.log:3:1: new text was written as UTF-8.*set encoding/ },
    },
    { title: 'warns of no dates', input: 'up 1600000000', output: 'up 1600000000', warnings: [/no dates.*from/] },
    { title: 'points to log for epochs', input: '1600000000', output: '1600000000', warnings: [/from to "log"/] },
    {
      title: 'warns that fields do not apply',
      ...marked({ fields: ['t'] }, '«2020-09-13 12:26:40»'),
      warnings: [/fields does not apply to text/],
    },
    { title: 'drops no zone', input: '\né 2020-09-13 12:26:40 CET', error: { message: /:2:3: .*CET.*fromZone/ } },
    { title: 'drops no PM', input: '2020-09-13 02:26:40 PM', error: { code: 'VALUE' } },
    { title: 'drops no p.m.', input: '2020-09-13 02:26:40 p.m.', error: { code: 'VALUE' } },
    { title: 'drops no IANA zone', input: '2020-09-13 02:26:40 Europe/Paris', error: { message: /has z for/ } },
    ...['PM', '+0200', 'Europe/Paris'].map((rest) => ({
      title: `drops no ${rest} that a format does not foresee`,
      options: { from: 'dd/MM/yyyy HH:mm' },
      input: `13/09/2020 02:26 ${rest} up`,
      error: { reason: `"13/09/2020 02:26 ${rest}" is not a date: from is "dd/MM/yyyy HH:mm"` },
    })),
    {
      title: 'takes the name after an offset along, but no other word',
      ...marked(
        {},
        '«2020-09-13T14:26:40+02:00[Europe/Paris]» «2020-09-13 14:26:40 +0200 CEST» «2020-09-13 12:26:40 +0000 UTC»',
        '«2020-09-13T12:26:40Z»[http/1] «2020-09-13 14:26:40 +0200» GET «2020-09-13T14:26:40+02:00» MSK',
      ),
    },
    {
      title: 'places a bad capture, and keeps it on request',
      options: { pattern: /at\n=(\w+)/, onInvalid: 'keep' },
      input: 'x at\n=soon at\n=0',
      output: 'x at\n=soon at\n=1970-01-01T00:00:00Z',
      warnings: [/:2:2: kept 1 value that is not a date: "soon"$/],
    },
  ]);

  it('changes no other byte, whatever the characters and the cuts', async () => {
    const others = [
      ...['é', '€', '😀', ' ', '\n', 'x '].map((text) => Buffer.from(text)),
      latin1('é'),
      latin1('\xf0\x9f '),
    ];
    const pieces = fc.array(fc.constantFrom('date', ...others), { minLength: 1, maxLength: 40 });
    const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });
    // The second pattern has matches that end inside a surrogate pair.
    const plugins = fc.constantFrom(dates({ to: 'unix' }), dates({ to: 'unix', pattern: /\[(.*?)\]|\ud83d/ }));
    const property = fc.asyncProperty(pieces, sizes, plugins, async (parts, cuts, plugin) => {
      const spelled = (date) => bytes(...parts.map((part) => (part === 'date' ? `[${date}]` : part)));
      const input = cut(spelled('2020-09-13\u00a012:26:40'), cuts);
      const { output } = await throughBytes(plugin, input, 'a.log');
      assert.deepEqual(output, spelled(1600000000));
    });
    await fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it('passes on each line of a pipe at once', async () => {
    const stream = toByteStream(dates({ to: 'unix' }));
    for (const end of ['\n', ' up\n']) {
      stream.write(`[INFO] 2020-09-13 12:26:40${end}`);
      assert.equal(String(await once(stream, 'data')), `[INFO] 1600000000${end}`);
    }
    stream.destroy();
  });

  it('tells incremental tasks when today matters', () => {
    const today = (options) => stepOf(dates(options)).circumstances.today;
    for (const from of ['syslog', '%d.%m.']) assert.ok(Math.abs(today({ from }) - Date.now() / 86_400_000) < 1.1);
    for (const options of [{}, { from: 'syslog', year: 2020 }, { from: '%F' }]) assert.equal(today(options), undefined);
  });
});
