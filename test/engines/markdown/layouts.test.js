import assert from 'node:assert/strict';
import path from 'node:path';
import { Readable } from 'node:stream';
import markdown from 'gulp-sluice/markdown';
import { stepOf } from '#dist/src/core/plugin.js';
import { wrapInPage } from '#dist/src/engines/markdown/built-in-page.js';
import { Project } from '../../support/project.js';
import { BOM, latin1, onEveryRoute, throughVinyl } from '../../support/routes.js';

async function pageOf(text, options, name = 'tides.md', properties = {}) {
  const plugin = markdown({ layout: true, ...options });
  return String((await throughVinyl(plugin, Buffer.from(text), name, properties)).output);
}
const all = (page, pattern) => Array.from(page.matchAll(pattern), ([, found]) => found);

describe('the built-in page', () => {
  onEveryRoute([
    {
      title: 'is a whole document whose headings link to themselves',
      plugin: () => markdown({ layout: true }),
      input: '# Café\n\ntext',
      output: /^<!doctype html>.*<title>Café<\/title>.*<h1 id="café">Café<a class="anchor" href="#café".*<\/html>\n$/s,
    },
  ]);

  it('asks for no other file, not even an icon', async () => {
    const page = await pageOf('text');
    assert.deepEqual(all(page, /(?:href|src)="(.*?)"/g), ['data:,']);
    assert.doesNotMatch(page, /<script|url\(|@import/);
  });

  for (const [title, text, expected] of [
    ['a heading alone', '# A', ['A']],
    ['front matter alone', '---\ntitle: A\n---\n## B', ['A']],
    ['both', '---\ntitle: A\n---\n# B', ['B']],
    ['a raw heading', '---\ntitle: A\n---\n<h1 align="center">A</h1>', ['A']],
    ['a lower heading that says the same', '---\ntitle: A\n---\n## A', []],
  ]) {
    it(`shows one title, given ${title}`, async () => {
      assert.deepEqual(all(await pageOf(text), /<h1[^>]*>([^<]*)/g), expected);
    });
  }

  for (const [title, text, expected, options] of [
    ['two levels below the title', '# T\n## A\n### B\n#### C\n## A', ['a', 'b', 'a-1']],
    ['every chapter', '# A\n## B\n# C', ['a', 'b', 'c']],
    ['no footnotes', '## A\n## B\nx[^1]\n\n[^1]: y', ['a', 'b']],
    ['nothing for one section', '# T\n## A', []],
    ['nothing without ids', '## A\n## B', [], { headingIds: false }],
  ]) {
    it(`lists ${title} in its contents`, async () => {
      assert.deepEqual(all(await pageOf(text, options), /<li[^>]*><a href="#(.*?)"/g), expected);
    });
  }

  it('keeps titles, headings, metadata and file names text', async () => {
    const mark = '"><xmp>';
    const pages = [
      await pageOf(`---\ntitle: '${mark}'\nlang: '${mark}'\ndescription: '${mark}'\n---\n`),
      await pageOf(`## \`${mark}\`\n## B`),
      await pageOf('text', {}, `${mark}.md`),
      wrapInPage(mark, '<p>text</p>'),
    ];
    for (const page of pages) {
      assert.match(page, /<title>&quot;&gt;&lt;xmp&gt;<\/title>/);
      assert.doesNotMatch(page, /<xmp/);
    }
  });

  it('takes its language from the front matter before the data', async () => {
    const options = { data: { lang: 'en' } };
    assert.match(await pageOf('text', options), /<html lang="en">/);
    assert.match(await pageOf('---\nlang: de\n---\n', options), /<html lang="de">/);
  });

  it('runs from right to left in a language that does', async () => {
    for (const [lang, isRightToLeft] of Object.entries({
      ar: true,
      'he-IL': true,
      'az-Arab': true,
      arn: false,
      'ug-Latn': false,
    })) {
      assert.equal((await pageOf('text', { data: { lang } })).includes(' dir="rtl">'), isRightToLeft, lang);
    }
  });

  it('reports each local image once', async () => {
    const text = `![](a.png) ![](a.png?v=2#top) ![](<../b c.png>) ![](é&.png) ![](it's.png) ![](100%.png)
<IMG alt="a > b src='no.png'" data-src="no.png" SRC='d.png'> <img src=e.png srcset="f.png, g,h.png 2x,i.png 640w , data:image/png,no 3x">
<picture><source srcset=dark.png></picture> <video poster="in\\j.png"><source src=no.mp4></video>
![](https://example.org/no.png) ![](//example.org/no.png) ![](/no.png) ![](data:image/png,no) ![]()
\`<img src="no.png">\` <!-- <img src="no.png"> -->`;
    const shown = [];
    const file = { path: path.resolve('docs/a.md'), data: () => ({}), report: (_, images) => shown.push(...images) };
    const converter = stepOf(markdown({ layout: true })).open(file);
    converter.write(Buffer.from(text));
    await Readable.from(converter.flush()).toArray();
    const expected = ['a.png', '../b c.png', 'é&.png', "it's.png", '100%.png', 'd.png', 'e.png'];
    expected.push('f.png', 'g,h.png', 'i.png', 'dark.png', 'in/j.png');
    assert.deepEqual(shown, expected);
  });
});

describe('a Liquid layout', () => {
  const layoutOf = (text) => new Project({ 'page.liquid': text }).path('page.liquid');

  onEveryRoute([
    {
      title: 'escapes the title, and neither escapes nor renders the content',
      plugin: () => markdown({ layout: layoutOf('{{ title }}|{{ headings[0].id }}|{{ content }}') }),
      input: '# A & B\n{{ title }}',
      output: 'A &amp; B|a--b|<h1 id="a--b">A &amp; B</h1>\n<p>{{ title }}</p>\n',
    },
  ]);

  it('lets the later source of a value win', async () => {
    const layout = layoutOf('{{ a }} {{ b }} {{ c }} {{ title }} {{ root }} {{ headings.size }} {{ content }}');
    const data = { a: 'data', b: 'data', c: 'data', title: 'data' };
    const text = '---\nc: front\nroot: front\nheadings: front\ncontent: front\n---\ntext';
    const page = await pageOf(text, { layout, data }, 'tides.md', { data: { b: 'file', c: 'file' } });
    assert.equal(page, 'data file front tides ./ 0 <p>text</p>\n');
  });

  it('gets --data, and the way to the top from each page', () => {
    const project = new Project({
      'l.liquid': '{{ v }} {{ root }}',
      'd.yaml': 'v: 1',
      'in/a.md': '',
      'in/b/c/d.md': '',
    });
    project.sluice('markdown in --layout l.liquid --data d.yaml -o out');
    assert.deepEqual(project.tree('out'), { 'a.html': '1 ./', 'b/c/d.html': '1 ../../' });
  });

  it("is read in the pages' encoding, as are its includes, unless a BOM says otherwise", async () => {
    const project = new Project({
      page: latin1('\xe4{% include "plain" %}{% include "marked" %}'),
      plain: latin1('\xe0'),
      marked: `${BOM}é`,
    });
    assert.equal(await pageOf('text', { layout: project.path('page'), encoding: 'windows-1251' }), 'даé');
  });

  it('is held to maxBuffer, as is what it captures', async () => {
    for (const text of ['x'.repeat(101), '{% capture a %}{% for i in (1..99) %}xx{% endfor %}{% endcapture %}']) {
      await assert.rejects(pageOf('text', { layout: layoutOf(text), maxBuffer: 100 }), { code: 'LIMIT' });
    }
  });

  it('is refused if it is missing, empty in name or given with --page', () => {
    const project = new Project({ 'a.md': 'text' });
    assert.match(project.sluice('markdown a.md --layout gone.liquid', { exit: 2 }).stderr, /gone\.liquid/);
    assert.match(project.sluice('markdown a.md --layout l --page', { exit: 2 }).stderr, /either --page or --layout/);
    assert.throws(() => markdown({ layout: '' }), { code: 'OPTION' });
  });
});
