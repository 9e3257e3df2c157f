import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import markdown from 'gulp-sluice/markdown';
import { BOM, latin1, onEveryRoute, streamOf, throughVinyl, utf16be, utf16le } from '../support/routes.js';

const using = (options, cases) =>
  onEveryRoute(cases.map((one) => ({ name: 'page.md', plugin: () => markdown(options), ...one })));
const fileFor = async (text, options) => (await throughVinyl(markdown(options), Buffer.from(text), 'tides.md')).file;

describe('markdown', () => {
  describe('files as people save them', () => {
    const text = '---\nrank: 2\n---\n# Café\n\na  \nb\n\n```\nc\n```\n';
    const output = '<h1 id="café">Café</h1>\n<p>a<br>\nb</p>\n<pre><code>c\n</code></pre>\n';
    using({}, [
      { title: 'clean', input: text, output },
      { title: 'BOM and CRLF', input: BOM + text.replaceAll('\n', '\r\n'), output },
      { title: 'CR', input: text.replaceAll('\n', '\r'), output },
      { title: 'UTF-16 LE', input: utf16le(text), output },
      { title: 'UTF-16 BE', input: utf16be(text), output },
      { title: 'Windows-1252', input: latin1(text), output, warnings: [/Windows-1252/] },
      { title: 'empty', input: '', output: '' },
      { title: 'with a NUL', input: '<div>\0</div>\n', output: '<div>\ufffd</div>\n' },
    ]);
  });

  describe('gfm', () => {
    using({}, [
      { title: 'tables', input: '|a|\n|-|\n|b|', output: /<td>b<\/td>/ },
      { title: 'task lists', input: '- [x] a', output: /<input type="checkbox" checked disabled> a/ },
      { title: 'strikethrough', input: '~~a~~', output: '<p><del>a</del></p>\n' },
      { title: 'autolinks', input: 'www.example.org', output: /href="http:\/\/www.example.org"/ },
      { title: 'footnotes', input: 'a[^1]\n\n[^1]: b', output: /<li id="user-content-fn-1">/ },
    ]);
    using({ gfm: false }, [{ title: 'off', input: '~~a~~ www.example.org', output: '<p>~~a~~ www.example.org</p>\n' }]);
  });

  describe('frontMatter', () => {
    const syntax = (lineNumber, column) => ({ code: 'SYNTAX', plugin: 'markdown', lineNumber, column });
    using({}, [
      { title: 'empty', input: '---\n---\na', output: '<p>a</p>\n' },
      { title: 'with nothing after it', input: '---\na: 1\n---', output: '' },
      { title: 'closed by dots', input: '--- \n# note\nFull name: b\n...\na', output: '<p>a</p>\n' },
      { title: 'after a blank line', input: '---\n\ntitle: b\n\n---\na', output: '<p>a</p>\n' },
      { title: 'as JSON', input: '---\n{"a":1}\n---\na', output: '<p>a</p>\n' },
      { title: 'a lone break', input: '---\na', output: '<hr>\n<p>a</p>\n' },
      { title: 'a break and a heading', input: '---\nTide\n---\n', output: '<hr>\n<h2 id="tide">Tide</h2>\n' },
      { title: 'a slide', input: '---\n# A\n---\n', output: '<hr>\n<h1 id="a">A</h1>\n<hr>\n' },
      { title: 'prose between breaks', input: '---\n\nNote: a\n\n---\n', output: '<hr>\n<p>Note: a</p>\n<hr>\n' },
      { title: 'TOML', input: '+++\r\na = 1\r\n+++\r\nb', output: '<p>b</p>\n' },
      { title: 'TOML without a key', input: '+++\n# a\n+++', output: '<p>+++</p>\n<h1 id="a">a</h1>\n<p>+++</p>\n' },
      { title: 'prose between plus signs', input: '+++\na b\n+++', output: '<p>+++\na b\n+++</p>\n' },
      {
        title: 'broken TOML',
        input: '+++\na = b\n+++',
        output: '<p>+++\na = b\n+++</p>\n',
        warnings: [/:2:5: .*not valid TOML/],
      },
      { title: 'never closed', input: '---\na: 1\n', output: '<hr>\n<p>a: 1</p>\n', warnings: [/:1:1: .*no closing/] },
      { title: 'a colon too many', input: '---\r\na: 1\r\ntitle: b: c\r\n---\r\n', error: syntax(3, 8) },
      { title: 'a repeated field', input: '---\na: 1\na: 2\n---\n', error: syntax(3, 1) },
      { title: 'a broken first line', input: '---\ntitle "a"\nb: 2\n---\n', error: syntax(2, 1) },
      { title: 'an unknown alias', input: '---\na: *b\n---\n', error: syntax(2, 4) },
    ]);
    using({ frontMatter: false }, [{ title: 'off', input: '---\na: 1\n---', output: /^<hr>\n<h2 id="a-1">/ }]);
  });

  describe('headingIds', () => {
    using({}, [
      { title: 'unique', input: '# Step\n# Step\n# Step 1', output: /"step">.*"step-1">.*"step-1-1">/s },
      { title: 'from the text', input: '## *A* &amp; `<b>` <i title=">">ü</i> ![x](y)!', output: /^<h2 id="a--b-ü-">/ },
      { title: 'none without letters', input: '# ?', output: '<h1>?</h1>\n' },
      { title: 'clear of the footnotes', input: '# Footnote label\n[^1]\n\n[^1]: a', output: /"footnote-label-1"/ },
      { title: 'not on raw HTML', input: '<h1>A</h1>\n\n# A', output: '<h1>A</h1>\n<h1 id="a">A</h1>\n' },
      { title: 'not in code', input: '    <h1>A</h1>', output: '<pre><code>&lt;h1&gt;A&lt;/h1&gt;\n</code></pre>\n' },
      {
        title: 'not in attributes',
        input: '![&lt;h1>a&lt;/h1>](b)',
        output: '<p><img src="b" alt="<h1>a</h1>"></p>\n',
      },
      { title: 'after an open quote', input: '<p><a href="\n\n# A\n"', output: /<h1 id="a">/ },
    ]);
    using({ headingIds: false }, [{ title: 'off', input: '# A', output: '<h1>A</h1>\n' }]);
  });

  describe('links', () => {
    const link = (from, to = from) => ({
      title: from,
      input: `[a](${from})`,
      output: `<p><a href="${to}">a</a></p>\n`,
    });
    using({}, [
      link('a.md', 'a.html'),
      link('../b.md/A.MD?x=c.md#d.md', '../b.md/A.html?x=c.md#d.md'),
      link('a.markdown#top', 'a.html#top'),
      link("it's.md", 'it&#x27;s.html'),
      ...['https://example.org/a.md', '//example.org/a.md', '/a.md', '#a.md', 'a?b.md', 'a.mdx'].map((url) =>
        link(url),
      ),
      { title: 'references', input: '[a]\n\n[a]: b.md "c"', output: '<p><a href="b.html" title="c">a</a></p>\n' },
      { title: 'in a heading', input: '# [a](b.md)', output: '<h1 id="a"><a href="b.html">a</a></h1>\n' },
      { title: 'not images', input: '![a](b.md)', output: /src="b.md"/ },
      { title: 'not raw HTML', input: '<a href="a.md">a</a> [b](a.md)', output: /"a.md">a<.*"a.html">b</ },
      { title: 'not code', input: '`<a href="a.md">`', output: '<p><code>&lt;a href="a.md"&gt;</code></p>\n' },
    ]);
    using({ links: false }, [link('off.md')]);
  });

  describe("html: 'escape'", () => {
    const urls = [
      ...['javascript:x', 'JaVaScRiPt:x', 'java&#9;script:x', '&#106;avascript&colon;x', '< javascript:x>'],
      ...['javascript\\:x', '&#1;javascript:x', 'vbscript:x', 'data:text/html,x', 'data:image/svg+xml,x', 'file:///x'],
    ];
    using({ html: 'escape' }, [
      { title: 'a block', input: '<script>x()</script>', output: '<p>&lt;script&gt;x()&lt;/script&gt;</p>\n' },
      { title: 'inline', input: '# a <b>', output: '<h1 id="a-b">a &lt;b&gt;</h1>\n' },
      { title: 'in a quote', input: '> <!-- a -->', output: /<blockquote>\n<p>&lt;!-- a --&gt;<\/p>/ },
      { title: 'in a table and a footnote', input: '|<i>[^1]|\n|-|\n\n[^1]: <div>', output: /&lt;i&gt;.*&lt;div&gt;/s },
      { title: 'an autolink', input: '<javascript:x>', output: '<p><a>javascript:x</a></p>\n' },
      ...urls.map((url) => ({
        title: url,
        input: `[a](${url}) ![b](${url}) [c] ![c]\n\n[c]: ${url}`,
        output: '<p><a>a</a> <img alt="b"> <a>c</a> <img alt="c"></p>\n',
      })),
      {
        title: 'harmless URLs stay',
        input: '[a](https://example.org) [b](b.md#c:d) ![c](data:image/png;base64,AA)',
        output: /href="https:\/\/example.org".*href="b.html#c:d".*src="data:image\/png;base64,AA"/,
      },
    ]);
  });

  describe('highlight', () => {
    const highlight = (code, language) => `<b>${language}|${code}</b>`;
    using({ highlight }, [
      {
        title: 'a fence',
        input: '```js x\na<\n```',
        output: '<pre><code class="language-js"><b>js|a<</b>\n</code></pre>\n',
      },
      { title: 'with no language', input: '😀\n\n>  ~~~\n>  a\n>  ~~~', output: /<pre><code><b>\|a<\/b>/ },
      { title: 'not indented code', input: '    ```\n\n>\t\t```', output: /^(?!.*<b>)<pre><code>```/s },
      {
        title: 'the language stays text',
        input: '```"><i>\n```',
        output: /^<pre><code class="language-&quot;&gt;&lt;i&gt;">/,
      },
    ]);
    using({ html: 'escape', highlight: () => '<pre><h1>a</h1></pre>' }, [
      {
        title: 'a whole pre is taken as it is',
        input: '```\n```\n<i>',
        output: '<pre><h1>a</h1></pre>\n<p>&lt;i&gt;</p>\n',
      },
    ]);
    using({ highlight: () => undefined }, [{ title: 'declined', input: '```\n<\n```', output: /<code>&lt;\n/ }]);
    using({ highlight: async () => '' }, [
      { title: 'a promise', input: '---\na: 1\n---\n```\n```', error: { code: 'OPTION', lineNumber: 4 } },
    ]);
    using({ highlight: () => assert.fail('no grammar') }, [
      { title: 'an error', input: '\n```\n```', error: { code: 'VALUE', message: 'page.md:2:1: no grammar' } },
    ]);
  });

  describe('file.data', () => {
    it('is filled before a streamed file is passed on, and keeps what was there', async () => {
      const plugin = markdown();
      const contents = streamOf([Buffer.from('---\ntags: [a]\n---\n# A & `<b>`[^1]\nC\nD\n--\n\n[^1]: e')]);
      let seen;
      plugin.once('data', (file) => (seen = structuredClone(file.data)));
      const { file } = await throughVinyl(plugin, contents, 'a.b.md', { data: { site: 'x' } });
      const headings = [
        { depth: 1, text: 'A & <b>', id: 'a--b1' },
        { depth: 2, text: 'C D', id: 'cd' },
      ];
      assert.deepEqual(seen, { site: 'x', tags: ['a'], title: 'A & <b>', headings });
      assert.equal(file.basename, 'a.b.html');
    });

    it('takes the title from the front matter, a heading or the name', async () => {
      assert.equal((await fileFor('---\ntitle: 1984\n---\n# A')).data.title, '1984');
      assert.equal((await fileFor('---\ntitle:\n---\n# ![](a)\n## B')).data.title, 'B');
      assert.equal((await fileFor('a')).data.title, 'tides');
    });

    it('keeps its prototype, whatever the front matter says', async () => {
      const { data } = await fileFor('---\n__proto__: { a: 1 }\n---\n');
      assert.deepEqual(Object.keys(data), ['title', 'headings']);
      assert.equal(data.a, undefined);
    });
  });

  describe('limits', () => {
    using({ maxBuffer: 4 }, [{ title: 'maxBuffer', input: 'abcde', error: { code: 'LIMIT', message: /maxBuffer/ } }]);

    const nestings = {
      quotes: (depth) => `${'>'.repeat(depth)}a`,
      lists: (depth) => `${'1. '.repeat(depth)}a`,
      strong: (depth) => `${'**'.repeat(depth)}a${'**'.repeat(depth)}`,
      strikethrough: (depth) => `${'~~a '.repeat(depth)}b${' a~~'.repeat(depth)}`,
      'quotes and emphasis': (depth) => `${'> '.repeat(depth - 1)}*a*`,
    };
    const tooDeep = { code: 'LIMIT', message: /1,000 deep/, lineNumber: 2 };
    for (const [kind, nest] of Object.entries(nestings)) {
      it(`${kind} nest 1,000 deep and no more`, async () => {
        assert.ok((await fileFor(nest(1000))).contents.length > 9000);
        await assert.rejects(fileFor(`\n${nest(1001)}`), tooDeep);
        await assert.rejects(fileFor(`\n${nest(1_000_000)}`), tooDeep);
      });
    }

    it('refuses images that nest deep enough to crash the parser', () =>
      assert.rejects(fileFor(`\n${'!['.repeat(1e6)}a${'](b)'.repeat(1e6)}`), tooDeep));

    it('accepts what only looks deep', async () => {
      const flat = ['- '.repeat(5000), `~~~\n${'>'.repeat(5000)}\n~~~`, '<ul>'.repeat(5000), '*a '.repeat(30_000)];
      const table = `|a|\n|-|\n${'| **b** c_d ![e](f) |\n'.repeat(25_000)}`;
      for (const text of [...flat, table]) assert.ok((await fileFor(text)).contents.length > 0);
    });

    it('allows 100 aliases and no more', async () => {
      const aliases = (count) => `---\na: &a 1\nb:\n${'- *a\n'.repeat(count)}---\n`;
      assert.equal((await fileFor(aliases(100))).data.b.length, 100);
      await assert.rejects(fileFor(aliases(101)), { code: 'LIMIT', message: /:104:3: .*100 YAML aliases/ });
    });

    it('refuses aliases that multiply, and YAML that nests without end', async () => {
      const levels = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]\n`);
      for (const yaml of [`a0: &a0 x\n${levels.join('')}`, `a:\n${'- '.repeat(20_000)}x\nb: 1\n`]) {
        await assert.rejects(fileFor(`---\n${yaml}---\n`), { code: 'LIMIT' });
      }
    });
  });

  it('refuses wrong options at the call', () => {
    assert.throws(() => markdown({ html: 'strip' }), { code: 'OPTION', message: /html must be/ });
    assert.throws(() => markdown({ headingIDs: false }), { code: 'OPTION', message: /"headingIds"/ });
  });

  describe('loads its parser', () => {
    const program = (specifier) => `
      const Vinyl = require('vinyl');
      require(${JSON.stringify(specifier)})()
        .on('data', (file) => process.stdout.write(file.contents))
        .end(new Vinyl({ path: 'a.md', contents: Buffer.from('---\\na: { b: 1 }\\n---\\n# É') }));`;

    it('in a worker thread', async () => {
      const worker = new Worker(program('gulp-sluice/markdown'), { eval: true, stdout: true });
      assert.equal(String(await once(worker.stdout, 'data')), '<h1 id="é">É</h1>\n');
    });

    it('under tsx/cjs, as in a gulpfile.ts', () => {
      for (const specifier of ['gulp-sluice/markdown', './plugins/markdown.ts']) {
        const code = program(specifier);
        const output = execFileSync(process.execPath, ['-r', 'tsx/cjs', '-e', code], { encoding: 'utf8' });
        assert.equal(output, '<h1 id="é">É</h1>\n');
      }
    });
  });
});
