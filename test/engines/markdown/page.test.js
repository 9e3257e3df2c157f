import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import spec from 'commonmark-spec';
import fc from 'fast-check';
import Slugger from 'github-slugger';
import markdown from 'gulp-sluice/markdown';
import { markdownToHtml } from 'satteri';
import { globSync } from 'tinyglobby';
import { makePage } from '#dist/src/engines/markdown/page.js';
import { throughVinyl } from '../../support/routes.js';

const defaults = { gfm: true, frontMatter: false, headingIds: true, links: true, html: 'keep' };
const pageOf = (text, settings) =>
  String(makePage(Buffer.from(text), { data: () => ({}) }, { ...defaults, ...settings }).content);

/** The slow and obvious way: ids and links are set in the tree, where raw HTML is opaque. */
function byWalkingTheTree(text) {
  const slugger = new Slugger();
  const textOf = (node) => (node.type === 'text' ? node.value : (node.children ?? []).map(textOf).join(''));
  function visit(node, context) {
    const { href, id } = node.properties;
    if (node.tagName !== 'a') {
      const slug = id ?? slugger.slug(textOf(node));
      if (slug) context.setProperty(node, 'id', slug);
    } else if (!/^(\w+:|\/)/.test(href)) {
      context.setProperty(node, 'href', href.replace(/^([^?#]*[^?#/])\.(md|markdown)(?=$|[?#])/i, '$1.html'));
    }
  }
  const hastPlugins = [{ name: 'oracle', element: { filter: ['a', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6'], visit } }];
  return markdownToHtml(text.replace(/\r\n?/g, '\n'), { features: { frontmatter: false }, hastPlugins }).html;
}

const pieces = [
  ...['\n', '\n\n', '\n# ', '\n## ', '\n===\n', '\n> ', '\n- ', '\n```', ' ', 'a', 'É', '"', "'", '`', '*', '<', '>'],
  ...[
    '<h1>',
    '\n<h2 id="x">',
    'https:',
    '](https://a/b.md)',
    '</h1>',
    '<h2 id="x">',
    '</h2>',
    '<div>',
    '<!--',
    '-->',
    '<a href="',
    '<img src="',
    '<code class="',
  ],
  ...[' title="', ' alt="', 'b.md', '">', '[', '![', '](b.md)', "](b.md '", "')", '&lt;h1>', '&lt;/h1>', '&lt;a href='],
  ...['&quot;', '](javascript:x)', '<javascript:x>', '[^"<i>]', '\n\n[^"<i>]: ', ' onclick=x '],
];
const documents = fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' }).map((parts) => parts.join(''));
const runs = { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) };

describe('pages', () => {
  it('passes all 652 CommonMark examples with the extensions off', async () => {
    // The same HTML in another spelling: void tags, and which characters are written as entities.
    const normalise = (html) =>
      html.replaceAll(' />', '>').replaceAll('&quot;', '"').replaceAll('&#x27;', "'").replaceAll('→', '\t');
    const off = { gfm: false, frontMatter: false, headingIds: false, links: false };
    assert.equal(spec.tests.length, 652);
    const failed = [];
    for (const example of spec.tests) {
      const { output } = await throughVinyl(markdown(off), Buffer.from(example.markdown.replaceAll('→', '\t')));
      if (normalise(String(output)) !== normalise(example.html)) failed.push([String(output), example.html]);
    }
    assert.deepEqual(failed, []);
  });

  it('turns every README under node_modules into the page that walking the tree gives', async () => {
    const readmes = globSync('node_modules/**/readme.md', { caseSensitiveMatch: false });
    assert.ok(readmes.length > 100);
    for (const readme of readmes) {
      const bytes = readFileSync(readme);
      const { file, output } = await throughVinyl(markdown(), bytes, readme);
      assert.equal(file.extname, '.html');
      assert.ok(file.data.title, readme);
      const text = new TextDecoder().decode(bytes);
      if (!text.startsWith('---')) assert.equal(String(output), byWalkingTheTree(text), readme);
    }
  });

  it('parts the words of a heading at a line break, but not in its id', async () => {
    for (const text of ['# Ebb<br>flow', '# Ebb<BR />flow\n<a href="a.md">', 'Ebb\\\nflow\n===']) {
      const { file } = await throughVinyl(markdown(), Buffer.from(text));
      assert.deepEqual(file.data, { title: 'Ebb flow', headings: [{ depth: 1, text: 'Ebb flow', id: 'ebbflow' }] });
    }
  });

  it('rewrites what walking the tree does, whatever the raw HTML', () => {
    const agrees = (text) => assert.equal(pageOf(text), byWalkingTheTree(text));
    fc.assert(fc.property(documents, agrees), runs);
  });

  it('keeps raw heading tags as written, wherever they stand', () => {
    const tags = ['<h1>', '</h1>', '<H1>', '</H2>', '\n<h2>', '</h2>\n', '&lt;H1>', '\n# ', '\n\n', '\n    ', '\n- '];
    const around = ['a', 'É', ' ', '`', '\\', '[', '![', ']', '](', ')', '](b.md "', '")', '\n[<h1>]: ', 'www.a.b/'];
    const texts = fc.array(fc.constantFrom(...tags, ...around), { maxLength: 12 }).map((parts) => parts.join(''));
    const agrees = (text) => assert.equal(pageOf(text), byWalkingTheTree(text));
    fc.assert(fc.property(texts, agrees), runs);
  });

  it("writes only its own tags and attributes with html: 'escape'", () => {
    const tag = 'a|blockquote|br|code|em|h[1-6]|hr|img|li|ol|p|pre|section|strong|sup|ul';
    const attribute =
      '(?:href|src)="(?!javascript:)[^"]*"|(?:alt|title|id|class|aria-\\w+)="[^"]*"|data-[\\w-]+(?:="")?';
    const allowed = new RegExp(`</?(?:${tag})(?: (?:${attribute}))*>`, 'g');
    const isInert = (text) => assert.doesNotMatch(pageOf(text, { html: 'escape' }).replace(allowed, ''), /</);
    fc.assert(fc.property(documents, isInert), runs);
  });
});
