import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { toByteStream } from 'gulp-sluice';
import template from 'gulp-sluice/template';
import Vinyl from 'vinyl';
import { Project, until } from '../support/project.js';
import { BOM, latin1, onEveryRoute, throughVinyl, utf16be, utf16le } from '../support/routes.js';

const data = { v: `<é & "'>`, list: [1, '<', null], no: false, zero: 0 };
const ESCAPED = '&lt;é &amp; &#34;&#39;&gt;';
const BINARY = latin1('\x89PNG\0{{ \xff');
const plugin = () => template(data);
const gives = (title, input, output) => ({ title, plugin, input, output });
const fails = (title, input, code, lineNumber, column, reason) => ({
  title,
  plugin,
  input,
  error: { code, lineNumber, column, reason, plugin: 'template', fileName: /file\.txt$/ },
});

describe('template', () => {
  onEveryRoute([
    gives('escapes values, unless they are raw', '{{ v }}|{{ v | raw }}', `${ESCAPED}|${data.v}`),
    gives('escapes in every tag that writes', '{% echo v %}{% cycle v %}', ESCAPED.repeat(2)),
    gives('does not escape twice', '{{ v | escape }}', ESCAPED),
    gives('writes lists, false, zero and nothing', '{{ list }} {{ no }} {{ zero }} {{ missing }}.', '1&lt; false 0 .'),
    gives('loops', '{% for i in (1..5) offset: 1 limit: 2 %}{{ i }}/{{ forloop.length }} {% endfor %}', '2/2 3/2 '),
    gives('writes a long page', '{% for i in (1..30000) %}é😀{% endfor %}', 'é😀'.repeat(30000)),
    gives('reads UTF-16', utf16be('é\r\n{{ zero }}'), 'é\r\n0'),
    { ...gives('passes a binary file', BINARY, BINARY), name: 'a.png', except: ['byte stream'] },
    { ...gives('never takes a .liquid file for binary', '\0{{ zero }}', '\x000'), name: 'a.liquid' },
    ...Object.entries({ LF: '\n', CRLF: '\r\n', CR: '\r' }).flatMap(([name, end]) => [
      gives(
        `reads the lines of a liquid tag that end in ${name}`,
        ['{% liquid', '# two', 'assign a = 2', '', 'if a', '  echo a', 'endif', 'echo zero %}', ''].join(end),
        `20${end}`,
      ),
      fails(`places a fault after ${name} in a liquid tag`, `{% liquid echo 1${end} nope %}`, 'SYNTAX', 2, 2, /"nope"/),
    ]),
    gives('renders an empty file', '', ''),
    {
      title: 'can leave values alone',
      plugin: () => template(data, { escape: false }),
      input: '{{ v }}',
      output: data.v,
    },
    fails('places an unknown tag', 'a\r\n😀{% nope %}', 'SYNTAX', 2, 3, 'tag "nope" not found'),
    fails('places an unknown filter', '\r{{ v | nope }}', 'SYNTAX', 2, 1, 'undefined filter: nope'),
    fails('places an open output', 'ab{{ v', 'SYNTAX', 1, 3, /not closed$/),
    fails('refuses a huge range', ' {% assign a = (1..99999999) %}', 'LIMIT', 1, 2, /range has more than 10 million/),
  ]);

  it("drops .liquid, and prefers the file's own data", async () => {
    const input = Buffer.from('{{ a }}{{ b }}');
    const { file, output } = await throughVinyl(template({ a: 1, b: 1 }), input, 'a.html.liquid', { data: { b: 2 } });
    assert.deepEqual([file.basename, String(output)], ['a.html', '12']);
  });

  it('keeps a stream for the file that reads it, and says when it is used up', async () => {
    const stream = template({ rows: Readable.from(['a', 'b']), later: Promise.resolve('!') });
    const project = new Project();
    const { stepOf } = await import('#dist/src/core/plugin.js');
    const { collect, convertChunks } = await import('#dist/src/core/converter.js');
    const file = { path: project.path('a'), data: () => ({}) };
    const convert = async (text) =>
      String(await collect(convertChunks(stepOf(stream).open(file), [Buffer.from(text)])));
    assert.equal(await convert('{{ later }}'), '!');
    assert.equal(await convert('{{ rows }}'), 'ab');
    await assert.rejects(convert('{{ rows }}'), /can be read only once/);
  });

  /** Each starts a render, and returns the stream that its reader would destroy. */
  const readers = {
    'a byte stream': (plugin, bytes) => toByteStream(plugin).end(bytes).resume(),
    'a buffered file': (plugin, contents) => plugin.end(new Vinyl({ path: '/a', contents })),
    async 'a streamed file'(plugin, bytes) {
      const [file] = await once(plugin.end(new Vinyl({ path: '/a', contents: Readable.from([bytes]) })), 'data');
      return file.contents.resume();
    },
  };
  for (const [kind, start] of Object.entries(readers)) {
    it(`closes a stalled source when the reader of ${kind} leaves`, async () => {
      const rows = new PassThrough();
      const output = await start(template({ rows }), Buffer.from('{{ rows }}'));
      await until(() => rows.readableFlowing);
      output.destroy();
      await until(() => rows.closed);
    });
  }

  it('checks its arguments', () => {
    assert.throws(() => template([]), { code: 'OPTION', message: /data/ });
    assert.throws(() => template({}, { escaped: false }), { code: 'OPTION', message: /escaped/ });
  });
});

describe('sluice template', () => {
  it('reads data as people save it', () => {
    const files = {
      'a.json': `${BOM}{\r\n\t"v": "é"\r\n}`,
      'b.json': utf16le('{"v": "é"}'),
      'c.yaml': utf16be('---\r\nv: é\r\n'),
      'd.yml': latin1('# note\rv: é\r'),
    };
    const project = new Project(files);
    for (const name of Object.keys(files)) {
      assert.equal(project.sluice(`template --data ${name}`, { input: '{{ v }}' }).stdout, 'é');
    }
    assert.equal(project.shell(`echo '{{ v }}' | sluice template --no-escape --data <(echo 'v: <')`).stdout, '<\n');
  });

  it('reads the data in the encoding that is named', () => {
    const project = new Project({ 'a.yaml': latin1('v: \xC4\xE0') });
    assert.equal(project.sluice('template --data a.yaml --encoding cp1251', { input: '{{ v }}' }).stdout, 'Да');
  });

  it('keeps every digit of a long whole number in the data', () => {
    const text = '{"s": "\\" 12345678901234567890", "id": -12345678901234567890, "n": 1234567890123456}';
    const project = new Project({ 'a.json': text, 'a.yaml': text });
    const input = '{{ id }} {{ s }} {{ n | json }}';
    for (const name of ['a.json', 'a.yaml']) {
      const { stdout } = project.sluice(`template --no-escape --data ${name}`, { input });
      assert.equal(stdout, '-12345678901234567890 " 12345678901234567890 1234567890123456');
    }
  });

  it('says what is wrong with the data, and where', () => {
    const project = new Project({ 'a.json': '{\n"v": }', 'b.yaml': 'a: 1\na: 2', 'c.json': '[]' });
    const complaint = (name) => project.sluice(`template --data ${name}`, { exit: 2, input: 'x' }).stderr;
    assert.match(complaint('a.json'), /a\.json:2:6: /);
    assert.match(complaint('b.yaml'), /b\.yaml:2:1: the data is not valid YAML/);
    assert.match(complaint('c.json'), /c\.json: the data must be an object/);
    assert.match(complaint('d.json'), /d\.json: no such file/);
    assert.match(complaint('http://127.0.0.1/d.json'), /--data takes a file or a pipe, not a URL/);
  });

  it('finds includes from the base, from the including file and from --root', () => {
    const project = new Project({
      'site/sub/a.liquid': '{% include "top" %}{% render "./near.txt", v: 1 %}',
      'site/top.liquid': `${BOM}top`,
      'site/sub/near.txt': '{{ v }}',
    });
    assert.equal(project.sluice(['template', 'site/*/a.liquid']).stdout, 'top1');
    assert.equal(project.sluice('template site/sub/a.liquid --root site').stdout, 'top1');
  });

  it('lets no include leave the root', () => {
    const project = new Project({ 'site/a': '', 'site-2/secret': 'hidden' });
    fs.symlinkSync('../site-2/secret', project.path('site/link'));
    fs.symlinkSync('../site-2', project.path('site/folder'));
    for (const name of ['../site-2/secret', '../missing', project.path('site-2/secret'), 'link', 'folder/secret']) {
      const { stderr } = project.sluice('template --root site', { exit: 2, input: `{% include "${name}" %}` });
      assert.match(stderr, /<stdin>:1:1: .* is outside the root/);
    }
  });

  it('stops endless recursion, and names the file that an error is in', () => {
    for (const tag of ['include', 'render', 'layout']) {
      const { stderr } = new Project({ a: `{% ${tag} "b" %}`, b: `\n{% ${tag} "b" %}` }).sluice('template a', {
        exit: 2,
      });
      assert.match(stderr, /b:2:1: includes nest more than 100 deep/);
    }
  });

  it("writes dates the same whatever the host's zone and locale", () => {
    const input = `{{ "2024-03-10 02:30" | date: "%c %a %B %z" }}|{{ "March 1, 2024" | date_to_xmlschema }}|{{
      "2024-07-01T12:00" | date: "%-d%q %H:%M", "Asia/Kolkata" }}|{{ "soon" | date }}`;
    for (const env of [{ TZ: 'UTC' }, { TZ: 'America/New_York', LC_ALL: 'de_DE.UTF-8' }]) {
      assert.equal(
        new Project().sluice('template', { input, env }).stdout,
        '3/10/2024, 2:30:00 AM Sun March +0000|2024-03-01T00:00:00+00:00|1st 17:30|soon',
      );
    }
  });

  it('reads the data and the includes anew while it watches', async () => {
    const project = new Project({ 'in/a': '{{ v }}{% include "p" %}', 'parts/p': '1', 'd.yaml': 'v: 1' });
    const child = project.start('template in --root parts --data d.yaml -o out --watch');
    await until(() => project.has('out/a') && /watch/i.test(child.errors));
    project.write({ 'd.yaml': 'v: 2', 'parts/p': '2' });
    project.write({ 'in/a': '{{ v }}{% include "p" %}!' });
    await until(() => project.read('out/a') === '22!');
    child.kill();
    await child.ended;
  });
});
