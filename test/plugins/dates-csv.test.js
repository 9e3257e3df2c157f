import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { toByteStream } from 'gulp-sluice';
import dates from 'gulp-sluice/dates';
import { DateTime } from 'luxon';
import { BOM, latin1, onEveryRoute, throughVinyl, utf16le } from '../support/routes.js';

const inCsv = (cases) =>
  onEveryRoute(cases.map(({ options, ...rest }) => ({ name: 'a.csv', plugin: () => dates(options), ...rest })));

/** In the text, `@` is an epoch that must change, and `#` one that must stay. */
function marked(text, encode = String) {
  const kept = text.replaceAll('#', '1600000000');
  return {
    input: encode(kept.replaceAll('@', '1600000000')),
    output: encode(kept.replaceAll('@', '2020-09-13T12:26:40Z')),
  };
}

describe('dates in CSV', () => {
  describe('as people save it', () =>
    inCsv([
      { title: 'keeps quotes and spaces', ...marked('n, TimeStamp \n#,"@"\n#, @ \n#," @" \n#,""\n#,\n#,@') },
      { title: 'reads titles and semicolons', ...marked('sep=;\r\n"Q3", all\r\n\r\nn;timestamp\r\n2,5;@\r\n;\r\n') },
      { title: 'reads bars and CR', ...marked(`${BOM}n|"timestamp"\r#|@\r#\r\r#|@|\r`) },
      { title: 'reads tabs in UTF-16', name: 'a.TSV', ...marked('é,x\ttimestamp\r\n#,#\t@\r\n', utf16le) },
      { title: 'reads line ends and quotes in cells', ...marked('n,timestamp\n"a\n"",#\n",@\n5" b,@\n"A" B,@\n') },
      { title: 'converts every column named', options: { fields: ['a', 'b'] }, ...marked('a\n#\nb,c,a,b\n@,#,@,@') },
      { title: 'finds a header in row 100', ...marked(`${'\r\n'.repeat(99)}timestamp\n@`) },
      { title: 'passes an empty file', ...marked('\n') },
      { title: 'reads the stated type', name: 'a.txt', options: { type: 'csv' }, ...marked('timestamp\n@') },
      {
        title: 'quotes new text that needs it',
        options: { to: 'MMM d, yyyy"' },
        input: 'timestamp,n\n 0,1\n"0",2\n0,3\n',
        output: 'timestamp,n\n"Jan 1, 1970""",1\n"Jan 1, 1970""",2\n"Jan 1, 1970""",3\n',
      },
      {
        title: 'follows sep= in a single column',
        options: { from: 'MMM d, yyyy' },
        input: 'sep=;\ntimestamp\nJan 2, 2020\n',
        output: 'sep=;\ntimestamp\n2020-01-02\n',
      },
      {
        title: 'reads and writes Windows-1252',
        options: { fields: ['Fällig'], from: 'd. MMMM yyyy', to: 'MMMM', locale: 'de' },
        input: latin1('FÄLLIG\n4. März 2020\n'),
        output: latin1('FÄLLIG\nMärz\n'),
        warnings: [/not UTF-8/],
      },
      { title: 'warns of a long row', ...marked('n,timestamp\n1,@\nx,,#\n'), warnings: [/:3:4: .* more cells/] },
      { title: 'warns of a NUL', ...marked('timestamp\n#\0'), warnings: [/binary/], except: ['byte stream'] },
    ]));

  describe('faults', () =>
    inCsv(
      [
        ['a bad date', 'n,timestamp\n"a\n😀",soon', 'VALUE', /^a\.csv:3:5: "soon" is not a date \(field timestamp\)/],
        ['a rounded number', 'timestamp\n1.51478E+12', 'VALUE', /cut off its digits/],
        ['no such column', 'Q3, all\nid;at\n1,5;0\n2;0\n', 'VALUE', /"timestamp"; the columns are "id", "at"$/],
        ['a header in row 101', `${'x\n'.repeat(100)}timestamp\n0`, 'VALUE', /no column/],
        ['an open quote', 'timestamp,n\n0,"a\n0,b\n', 'SYNTAX', /:2:3: this quote is never closed/],
        ['an open quote in the header', 'n,"timestamp\n1,0\n', 'SYNTAX', /:1:3: this quote is never closed/],
        ['a quote that swallows rows', 'n,timestamp\n"a,0\n"b",0\n', 'SYNTAX', /:2:1: .* not closed.* line 3/],
        ['a date past maxBuffer', `timestamp\n"${' '.repeat(999)}"`, 'LIMIT', /:2:1: the value of timestamp/],
      ].map(([title, input, code, message]) => ({
        title: `reports ${title}`,
        options: { maxBuffer: 1000 },
        input,
        error: { code, message },
      })),
    ));

  it('is assumed for a pipe with fields, whose rows come out at once', async () => {
    const stream = toByteStream(dates({ fields: ['t'] }));
    for (const { input, output } of ['n;t\n', '#;@\r', '\n"unfinished'].map((text) => marked(text))) {
      stream.write(input);
      assert.equal(String(await once(stream, 'data')), output);
    }
    stream.destroy();
  });

  for (const [name, field, column, from] of [
    ['github.csv', 'time', 0, 'yyyy/MM/dd HH:mm:ss'],
    ['stocks.csv', 'date', 1, 'MMM d yyyy'],
    ['birdstrikes.csv', 'flight date', 3, 'yyyy-MM-dd'],
  ]) {
    it(`converts ${name} as Luxon does`, async () => {
      const input = fs.readFileSync(new URL(`../../node_modules/vega-datasets/data/${name}`, import.meta.url));
      const expected = String(input).replace(/(?<=\n).+/g, (row) => {
        const cells = row.split(',');
        return cells.with(column, DateTime.fromFormat(cells[column], from, { zone: 'UTC' }).toSeconds()).join(',');
      });
      const { output, warnings } = await throughVinyl(dates({ fields: [field], from, to: 'unix' }), input, name);
      assert.ok(String(output) === expected);
      assert.deepEqual(warnings, []);
    });
  }
});
