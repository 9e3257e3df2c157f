import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { toByteStream } from 'gulp-sluice';
import dates from 'gulp-sluice/dates';
import {
  BOM,
  bytes,
  cut,
  latin1,
  onEveryRoute,
  throughBytes,
  throughVinyl,
  utf16be,
  utf16le,
} from '../support/routes.js';

const EPOCH = 1600000000;
const ISO = '"2020-09-13T12:26:40Z"';

const inJson = (cases) =>
  onEveryRoute(cases.map(({ options, ...rest }) => ({ name: 'a.json', plugin: () => dates(options), ...rest })));

/** In the text, `@` is an epoch that must change, and `#` one that must stay. */
function marked(text, encode = String) {
  const kept = text.replaceAll('#', EPOCH);
  return { input: encode(kept.replaceAll('@', EPOCH)), output: encode(kept.replaceAll('@', ISO)) };
}

describe('dates', () => {
  describe('fields', () =>
    inJson([
      {
        title: 'changes nothing but the dates',
        ...marked('{"z":9007199254740993, "7":1.50,"s":"\\"timestamp\\":#",\r\n\t"timestamp" : @ ,"timestamp":@}'),
      },
      {
        title: 'reads many documents',
        ...marked('{"timestamp":@}\n\n{"timestamp":@}[{"timestamp":@}] # "timestamp" #'),
      },
      {
        title: 'finds a key at any depth, and only that key',
        ...marked('[{"a":{"timestamp":@,"timestamps":#,"Timestamp":#}},"timestamp",#]'),
      },
      {
        title: 'follows a path from the top, through arrays',
        options: { fields: ['user.created'] },
        ...marked('[{"user":[{"created":@},{"x":{"created":#},"created":@}],"created":#,"x":{"user":{"created":#}}}]'),
      },
      { title: 'finds a key with dots in it', options: { fields: ['a.b'] }, ...marked('{"a.b":@,"a":{"b":@},"b":#}') },
      { title: 'converts each element of an array', ...marked('{"timestamp":[@,[@,null],{},@],"next":[#]}') },
      { title: 'leaves null and empty values', ...marked('{"timestamp":null,"a":{"timestamp":["",[],{}," "]}}') },
      {
        title: 'reads escapes in keys and values',
        input: '{"\\u0074imestamp":"2020\\u002d09-13T12:26:40Z"}',
        output: `{"\\u0074imestamp":${ISO}}`,
      },
      { title: 'takes __proto__ as any key', options: { fields: ['__proto__.t'] }, ...marked('{"__proto__":{"t":@}}') },
      {
        title: 'warns of each field that is not there',
        options: { fields: ['t', 'u', 'v.w'] },
        ...marked('{"t":@,"w":#}'),
        warnings: [/^a\.json: found no field "u" or "v\.w"/],
      },
    ]));

  describe('output', () =>
    inJson([
      {
        title: 'takes a format and a zone',
        options: { zone: 'America/Los_Angeles', to: 'M/d/yyyy H:mm:ss' },
        input: '{"timestamp":[1514775813,"1523103120"]}',
        output: '{"timestamp":["12/31/2017 19:03:33","4/7/2018 5:12:00"]}',
      },
      {
        title: 'writes epochs as numbers',
        options: { to: 'unix' },
        input: `{"timestamp":${ISO}}`,
        output: `{"timestamp":${EPOCH}}`,
      },
      {
        title: 'escapes what a format writes',
        options: { to: '%Y"\\%n' },
        input: '{"timestamp":0}',
        output: '{"timestamp":"1970\\"\\\\\\n"}',
      },
    ]));

  describe('encodings', () => {
    const options = { to: 'MMMM', locale: 'de' };
    const march = '"timestamp":"2020-03-04"';
    inJson([
      { title: 'keeps a BOM', ...marked(`${BOM}{"é":1,"timestamp":@}`) },
      { title: 'keeps UTF-16 LE', ...marked('{"😀":1,\r\n"timestamp":@}', utf16le) },
      { title: 'keeps UTF-16 BE', ...marked('{"😀":1,\r\n"timestamp":@}', utf16be) },
      { title: 'finds a key in UTF-8', options: { fields: ['créé'] }, ...marked('{"créé":@,"crée":#}') },
      {
        title: 'finds a key in Windows-1252',
        options: { fields: ['créé'] },
        ...marked('{"créé":@}', latin1),
        warnings: [/Windows-1252/],
      },
      { title: 'writes new text as UTF-8', options, input: `{${march}}`, output: '{"timestamp":"März"}' },
      {
        title: 'writes new text in the encoding seen so far',
        options,
        input: latin1(`{"é":1,${march}}`),
        output: latin1('{"é":1,"timestamp":"März"}'),
        warnings: [/Windows-1252/],
      },
      {
        title: 'fails when later bytes show another encoding',
        options,
        input: latin1(`[\r\n{${march}},\r\n{${march},"é":1}]`),
        error: { code: 'ENCODING', message: /set encoding/, lineNumber: 3, column: march.length + 4 },
      },
      {
        title: 'passes binary files',
        name: 'a.png',
        input: bytes([0x89, 0, 1]),
        output: bytes([0x89, 0, 1]),
        except: ['byte stream'],
      },
    ]);
  });

  describe('bad input', () =>
    inJson([
      {
        title: 'names the place, the value and the field',
        input: '[\r\n{"é😀":1,"timestamp":"soon"}]',
        error: { code: 'VALUE', plugin: 'dates', message: 'a.json:2:22: "soon" is not a date (field timestamp)' },
      },
      ...['"03/04/2020"', '20200304', '43831', '-86400'].map((value) => ({
        title: `names from for ${value}`,
        input: `{"timestamp":${value}}`,
        error: { code: 'VALUE', column: 14, message: /is not a date .*\bfrom\b/ },
      })),
      { title: 'refuses true', input: '{"timestamp":true}', error: { message: /:1:14: true is not a date/ } },
      { title: 'refuses an object', input: '{"timestamp":{\n"s":1}}', error: { message: /:1:14: an object is not/ } },
      {
        title: 'keeps and counts bad values on request',
        options: { onInvalid: 'keep' },
        ...marked('{"timestamp":["n/a",@,{"a":#,"timestamp":@},false]}'),
        warnings: [/^a\.json:1:15: kept 3 values that are not dates, first "n\/a"/],
      },
      {
        title: 'reports a cut number as truncated JSON, even with keep',
        options: { onInvalid: 'keep' },
        input: '[\n{"timestamp":16000',
        error: { code: 'SYNTAX', message: /^a\.json:2:19: .* the end of the input/ },
      },
      {
        title: 'holds no date larger than maxBuffer',
        options: { maxBuffer: 16 },
        input: `{"timestamp":"${' '.repeat(15)}"}`,
        error: { code: 'LIMIT', message: /:1:14: the value of timestamp is larger than maxBuffer/ },
      },
      {
        title: 'lets other keys and values be larger than maxBuffer',
        options: { maxBuffer: 16 },
        ...marked(`{"${'k'.repeat(9000)}":"${'v'.repeat(9000)}","timestamp":@}`),
      },
    ]));

  describe('file types', () => {
    const record = marked('{"timestamp":@}\n');
    inJson([
      ...['a.geojson', 'a.ndjson', 'A.JSONL'].map((name) => ({ title: `reads ${name}`, name, ...record })),
      { title: 'reads any file as the stated type', name: 'a.log', options: { type: 'json' }, ...record },
    ]);

    it('tells JSON without a name by its first line', async () => {
      for (const text of ['{"timestamp":@}', '\n [\n{"timestamp":@}]', `{"a":"${'é'.repeat(3000)}","timestamp":@}`]) {
        const { input, output } = marked(text);
        for (const size of [1, 10_000]) {
          assert.equal(String((await throughBytes(dates(), cut(bytes(input), [size]))).output), output);
        }
      }
      await assert.rejects(throughBytes(dates(), [bytes('{}\nup')]), { code: 'SYNTAX', lineNumber: 2 });
    });
  });

  it('passes on each line of a pipe at once, and the start of a long string too', async () => {
    const stream = toByteStream(dates());
    for (const { input, output } of ['{"timestamp":@}\n', '{"timestamp":@}\n', '{"a":"unfinished'].map((text) =>
      marked(text),
    )) {
      const next = once(stream, 'data');
      stream.write(input);
      assert.equal(String(await next), output);
    }
    stream.destroy();
  });

  it('refuses wrong options at the call', () => {
    for (const [options, message] of [
      [{ field: ['a'] }, /did you mean "fields"/],
      [{ fields: [] }, /fields must be/],
      [{ from: 'epoch' }, /from "epoch" is neither .* choose from auto, unix/],
      [{ zone: 'Europe/Berlim' }, /zone "Europe\/Berlim" .* did you mean "Europe\/Berlin"/],
      [{ fromZone: 'new york' }, /fromZone .* did you mean "America\/New_York"/],
      [{ zone: 'BST' }, /give an IANA name/],
      [{ locale: 'xx' }, /locale must be/],
      [{ to: 'YYYY-MM-DD' }, /write yyyy/],
      [{ to: 'yyyy-MM-DD' }, /write dd/],
      [{ to: 'yyyy-MM-ddTHH:mm' }, /write 'T'/],
      [{ to: 'epoch' }, /to "epoch" is neither .* choose from iso, unix/],
      [{ to: 'd MMMM b' }, /none of Luxon's tokens/],
      [{ to: '%Y %Q' }, /"%Q"/],
      [{ to: '%Y %' }, /write %%/],
    ]) {
      assert.throws(() => dates(options), { code: 'OPTION', message });
    }
  });

  describe('in a process of its own', () => {
    const run = (options, env) => {
      const script = `
        const stream = require('gulp-sluice').toByteStream(require('gulp-sluice/dates')(${JSON.stringify(options)}));
        process.stdin.pipe(stream).pipe(process.stdout);
        process.on('exit', () => Object.keys(require.cache).some((file) => file.includes('luxon')) && console.log(' by Luxon'));`;
      const input = '{"timestamp":"2020-03-04 23:00"}';
      return String(execFileSync(process.execPath, ['-e', script], { input, env: { ...process.env, ...env } })).trim();
    };
    const abroad = { TZ: 'Asia/Tokyo', LC_ALL: 'de_DE.UTF-8' };

    it("ignores the host's zone and locale, and loads Luxon only for uncommon tokens", () => {
      assert.equal(run({ to: 'MMMM d H', zone: 'Europe/Paris' }, abroad), '{"timestamp":"March 5 0"}');
      assert.equal(run({ to: 'DDD' }, abroad), '{"timestamp":"March 4, 2020"} by Luxon');
    });

    it("takes the host's zone on request", () =>
      assert.equal(run({ zone: 'local' }, abroad), '{"timestamp":"2020-03-05T08:00:00+09:00"}'));
  });

  it('gives earthquakes.json readable times, and changes no other byte', async () => {
    const input = fs.readFileSync(new URL('../../node_modules/vega-datasets/data/earthquakes.json', import.meta.url));
    let count = 0;
    const expected = String(input).replace(/(?<="(?:time|updated)":)\d+/g, (epoch) => {
      count++;
      return JSON.stringify(new Date(Number(epoch)));
    });
    const { output, warnings } = await throughVinyl(dates({ fields: ['time', 'updated'] }), input, 'earthquakes.json');
    assert.equal(count, 2 * JSON.parse(input).features.length);
    assert.ok(output.equals(Buffer.from(expected)));
    assert.deepEqual(warnings, []);
  });
});
