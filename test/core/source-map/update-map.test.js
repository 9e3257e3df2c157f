import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { encode } from '@jridgewell/sourcemap-codec';
import { decodedMappings, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import fc from 'fast-check';
import { dates, definePlugin, jq, limit, markdown, match, replace, template, uppercase } from 'gulp-sluice';
import Vinyl from 'vinyl';
import { seeded } from '../../support/converters.js';

/** Sends a file with a map through plugins. */
async function through(plugins, source, { name = 'a.js', mappings = '', bytes = Buffer.from(source), streamed } = {}) {
  const sourceMap = { version: 3, file: name, names: ['n'], mappings, sources: [name], sourcesContent: [source] };
  const contents = streamed ? Readable.from([...bytes].map((byte) => Buffer.of(byte))) : bytes;
  let file = new Vinyl({ base: '/in', path: `/in/${name}`, contents, sourceMap });
  const warnings = [];
  for (const plugin of [plugins].flat()) {
    [file] = await plugin
      .on('warning', ({ reason }) => warnings.push(reason))
      .end(file)
      .toArray();
  }
  const map = file.sourceMap && new TraceMap(file.sourceMap);
  return { map, warnings, text: String(streamed ? await buffer(file.contents) : file.contents) };
}

function placeOf(text, offset) {
  const ends = [...text.matchAll(/\r\n?|[\n\u2028]/g)].map((end) => end.index + end[0].length);
  const starts = [0, ...ends.filter((end) => end <= offset)];
  return { line: starts.length, column: offset - starts.at(-1) };
}

function originOf({ map, text }, offset) {
  const { line, column } = originalPositionFor(map, placeOf(text, offset));
  return { line, column };
}

function assertLeads(result, found, source, wanted = found) {
  assert.ok(result.text.includes(found) && source.includes(wanted), result.text);
  assert.deepEqual(originOf(result, result.text.indexOf(found)), placeOf(source, source.indexOf(wanted)));
}

const editing = (edit, kind) =>
  definePlugin({
    name: 'mine',
    kind,
    create() {
      let all = '';
      return { write: (text) => ((all += text), ''), flush: () => edit(all) };
    },
  })();

describe('the source map of an edited file', () => {
  const text = fc
    .array(fc.constantFrom('a', 'b', 'ab', ' ', ';', '\n', '\r\n', '\r', '\u2028', 'é', '😀'), { maxLength: 20 })
    .map((parts) => parts.join(''));
  const pattern = fc.constantFrom(/a/g, /a+b?/g, /\s+/g, /\n/g, /\r/g, /😀|é/gu, /^/gm, /$/g, /b[^]*?;/g, /b/, /[^]+/g);
  const edit = fc.tuple(pattern, text, fc.constantFrom('', '\ufeff'), fc.boolean());

  /** For each offset in the output, the one in the input that it stands for, and whether a piece starts there. */
  function trace(source, search, replacement, bom) {
    const traced = bom ? [{ from: 0 }] : [];
    let told = 0;
    const keep = (end) => {
      for (const start = told; told < end; told++) traced.push({ from: bom.length + told, isKept: true, start });
    };
    source.replace(search, (old, index) => {
      if (old === replacement) return;
      keep(index);
      traced.push(...Array.from({ length: replacement.length }, () => ({ from: bom.length + index })));
      told += old.length;
    });
    keep(source.length);
    return traced;
  }

  it('leads each word and each replacement to its place in the source', () =>
    fc.assert(
      fc.asyncProperty(text, edit, async (body, [search, replacement, bom, streamed]) => {
        const source = bom + body;
        const result = await through(replace(search, replacement), source, { streamed });
        assert.equal(result.text, bom + body.replace(search, replacement));
        if (result.text === source) return;
        trace(body, search, replacement, bom).forEach(({ from, isKept, start }, offset) => {
          const startsWord =
            /^(?:[;\ud83d]|[abé])/.test(source[from]) && !/[abé]{2}/.test(source[from - 1] + source[from]);
          if (isKept && !startsWord && (start === 0 || from !== start + bom.length)) return;
          assert.deepEqual(originOf(result, offset), placeOf(source, from));
        });
      }),
      seeded(400),
    ));

  it('gives each character the origin that it had in an earlier map', () => {
    const columns = fc.uniqueArray(fc.nat(8), { maxLength: 4 }).map((list) => list.sort());
    const segments = (list, line) =>
      list.map((column) => (column % 5 === 4 ? [column] : [column, 0, line * 2, column + 7]));
    const mappings = fc.array(columns, { maxLength: 8 }).map((lines) => encode(lines.map(segments)) || 'A');
    return fc.assert(
      fc.asyncProperty(text, edit, mappings, async (body, [search, replacement, bom], mappings) => {
        const before = await through([], bom + body, { mappings });
        const after = await through(replace(search, replacement), bom + body, { mappings });
        trace(body, search, replacement, bom).forEach(({ from }, offset) =>
          assert.deepEqual(originOf(after, offset), originOf(before, from)),
        );
      }),
      seeded(400),
    );
  });

  it('keeps the name of an identifier that is replaced or moved', async () => {
    const mappings = encode([[[0, 0, 0, 0], [4, 0, 3, 1, 0]]]); // prettier-ignore
    const { map } = await through([replace('x', 'long'), replace(/^/, '\n')], 'var x', { mappings });
    assert.deepEqual(originalPositionFor(map, { line: 2, column: 4 }), {
      source: 'a.js',
      line: 4,
      column: 1,
      name: 'n',
    });
  });

  it('is exact in a file of many chunks, and in Windows-1252', async () => {
    const source = `${'é x; '.repeat(30_000)}end`;
    assertLeads(await through(replace('x', 'x\n'), source), 'end', source);
    assertLeads(await through(replace(/^|x/g, '//\n', { lines: true }), source), 'end', source);
    const { map } = await through(replace('x', 'xyz'), 'é x é y', { bytes: Buffer.from('é x é y', 'latin1') });
    assert.equal(originalPositionFor(map, { line: 1, column: 8 }).column, 6);
  });

  for (const [name, source] of Object.entries({
    'a.log': '\ufeff😀 2020-01-02T03:04:05Z one\r\né 2021-01-02T03:04:05Z two',
    'a.json': '[{"😀":1,"timestamp":"2020-01-02T03:04:05Z","one":1},\n{"timestamp":"2021-01-02T03:04:05Z","two":2}]',
    'a.csv': 'a,timestamp,b\r\n😀,2020-01-02T03:04:05Z,one\r\né,"2021-01-02T03:04:05Z",two',
  })) {
    it(`follows dates in ${name}`, async () => {
      for (const to of ['yyyy', "yyyy,\n'é'"]) {
        const result = await through(dates({ to }), source, { name, streamed: true });
        for (const word of ['one', 'two']) assertLeads(result, word, source);
        if (name === 'a.log') assertLeads(result, '2021', source);
      }
    });
  }

  it('follows uppercase, limit and jq', async () => {
    const source = 'straße(ﬁx); iki\nnext';
    assertLeads(await through(uppercase(), source), 'IKI', source, 'iki');
    assertLeads(await through(uppercase({ locale: 'tr' }), source), 'İKİ', source, 'iki');
    const cut = await through(limit(14), source);
    assertLeads(cut, 'ik', source);
    assert.equal(decodedMappings(cut.map).length, 1);
    const json = '\ufeff{"a":[1,2],"gone":0,"last":true}';
    assertLeads(await through(jq('del(.gone)'), json, { name: 'a.json' }), 'true', json);
  });

  it("follows a plugin of the user's, whether it changes a few words, some lines or all", async () => {
    const source = Array.from({ length: 2100 }, (_, index) => `call(v${index});\n`).join('');
    for (const edit of [
      (text) => `// head\n${text.replace('v7)', 'seven, 7)')}`,
      (text) => `${'// a b c d e f g h i j k l m n o p q r s t u v w x y z\n'.repeat(100)}${text}`,
      (text) => text.replaceAll('call', 'my.call'),
    ]) {
      assertLeads(await through(editing(edit), source), 'v2000', source);
    }
    const { map, warnings } = await through(
      editing((text) => text.replaceAll('call', 'my\n.')),
      source,
    );
    assert.equal(map, undefined);
    assert.match(warnings.join(), /source map is dropped: too much/);
  });

  it('is dropped from a new kind of file, with a warning if it had mappings', async () => {
    for (const make of [markdown, template, () => match(/a/), () => editing(() => 'new', 'convert')]) {
      const [empty, full] = [
        await through(make(), '{{ 1 }} a'),
        await through(make(), '{{ 1 }} a', { mappings: 'AAAA' }),
      ];
      assert.deepEqual([empty.map, empty.warnings, full.map, full.warnings.length], [undefined, [], undefined, 1]);
    }
  });

  it('stays as it is if the contents do', async () => {
    const { map } = await through([match(/a/, { format: 'keep' }), replace('z', 'y')], 'a', { mappings: 'AACA' });
    assert.equal(originalPositionFor(map, { line: 1, column: 0 }).line, 2);
  });
});
