import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { serve } from 'gulp-sluice';
import { gulpfile, manyFiles, Project, ROOT, until } from '../support/project.js';
import { bytes, utf16le } from '../support/routes.js';
import { crawl } from './crawl.js';

const BUILD = 'site docs -o out';
/** Shows a page's content and place, and nothing of the design. */
const PLAIN = {
  'l.liquid':
    '{{ page.previous.url }}|{{ page.next.url }}|{% for one in pages %}{{ one.title }},{% endfor %}|{{ content }}',
};

function built(files, flags = '', options) {
  const project = new Project({ ...PLAIN, ...files });
  fs.mkdirSync(project.path('.git'), { recursive: true });
  const { stderr } = project.sluice(`${BUILD} ${flags}`.trim(), options);
  return Object.assign(project, { warnings: stderr.match(/(?<=^warning: ).*/gm) ?? [] });
}

const pagesOf = (project) =>
  Object.keys(project.tree('out')).filter((name) => name.endsWith('.html') && !name.startsWith('sluice/'));
const urlsIn = (html) => Array.from(html.matchAll(/(?:href|src|srcset)=["']?([^"'>]*)/g), ([, url]) => url);

describe('a site', () => {
  it('has an index for each folder, and no drafts', () => {
    const project = built({
      'docs/README.md': '# Top',
      'docs/both/index.md': '# Index',
      'docs/both/README.md': '# Read me',
      'docs/deep/er/a.markdown': '# A',
      'docs/draft.md': '---\ndraft: true\n---\n',
      'docs/node_modules/x/README.md': '',
    });
    const pages = [
      'both/README.html',
      'both/index.html',
      'deep/er/a.html',
      'deep/er/index.html',
      'deep/index.html',
      'index.html',
    ];
    assert.deepEqual(pagesOf(project), pages);
    const { reached, dead } = crawl(project.tree('out'));
    assert.deepEqual([pages.filter((page) => !reached.has(page)), dead], [[], []]);
  });

  it('goes by order, and then by name', () => {
    const files = {
      'docs/10.md': '# Ten',
      'docs/9.md': '# Nine',
      'docs/z/index.md': '---\norder: 1\n---\n# First',
      'docs/z/a.md': '# In',
    };
    assert.match(
      built(files, '--layout l.liquid --title Home').read('out/9.html'),
      /^z\/a\.html\|10\.html\|Home,First,In,Nine,Ten,\|/,
    );
  });

  it('goes by SUMMARY.md, and loses no page that it leaves out', () => {
    const summary = '# Summary\n\n[Start](README.md)\n\n# Part\n\n- [Bee](b.md)\n  - [Ay](a.md)\n- [Gone](gone.md)\n';
    const files = {
      'docs/SUMMARY.md': summary,
      ...manyFiles(
        4,
        (index) => `docs/${['README', 'a', 'b', 'c'][index]}.md`,
        (index) => `# T${index}`,
      ),
    };
    const project = built(files, '--layout l.liquid');
    assert.match(project.read('out/a.html'), /^b\.html\|c\.html\|T0,T2,T1,T3,\|/);
    assert.deepEqual(project.warnings, ['docs/SUMMARY.md:9: the link "gone.md" leads nowhere']);
    assert.ok(!project.has('out/SUMMARY.html'));
  });

  it('keeps the links that work on GitHub', () => {
    const links = {
      '[a](../b%20c.md#Two-Words)': '../b%20c.html#two-words',
      '[a](<../b c.md>)': '../b%20c.html',
      '[a](..)': '../index.html',
      '[a](/docs/sub/)': 'index.html',
      '[a](/b%20c.md?plain=1)': '../b%20c.html?plain=1',
      "<A HREF='../README.md#old'>a</A>": '../index.html#old',
      '<img srcset="i.png 2x">': 'i.png 2x',
      '![a](/media/l.svg)': '../sluice/files/media/l.svg',
      '[a](../../CHANGES.md#x)': 'https://example.org/blob/CHANGES.md#x',
      '[a](../../.ci/run)': 'https://example.org/blob/.ci/run',
      '`[a](gone.md)` [a](mailto:x)': 'mailto:x',
    };
    const files = {
      'docs/README.md': '<a name="old"></a>',
      'docs/b c.md': '## Two words',
      'docs/sub/i.png': 'i',
      'media/l.svg': 'l',
      'CHANGES.md': '',
      '.ci/run': '',
    };
    const project = built(
      { ...files, 'docs/sub/a.md': Object.keys(links).join('\n\n') },
      '--layout l.liquid --strict --repo-url https://example.org/blob/',
    );
    assert.deepEqual(urlsIn(project.read('out/sub/a.html').replace('HREF', 'href')), Object.values(links));
    assert.deepEqual([project.read('out/sub/i.png'), project.read('out/sluice/files/media/l.svg')], ['i', 'l']);
  });

  it('tells of each dead link with its line, in every run and however the file was saved', () => {
    const text =
      '---\ntitle: A\n---\n`[x](gone.md)`\n\n[x](gone.md) ![x](é.png)\n\n<p>\n<a href="#no">x</a></p>\n\n[r] [r] [d](d.md)\n\n[r]: ../R.md\n';
    for (const contents of [text, bytes('\uFEFF', text.replaceAll('\n', '\r\n')), utf16le(text)]) {
      const project = built({ 'docs/a.md': contents, 'docs/d.md': '---\ndraft: true\n---\n', 'R.md': '' });
      assert.deepEqual(
        project.warnings.map((warning) => warning.split(' ').slice(0, 4).join(' ')),
        [
          '6: the link "gone.md"',
          '6: the image "é.png"',
          '9: the link "#no"',
          '11: the link "d.md"',
          '13: the link "../R.md"',
        ].map((end) => `docs/a.md:${end}`),
      );
      assert.match(project.sluice(`${BUILD} --strict`, { exit: 1 }).stderr, /a\.md:6[^]*0 converted[^]*5 dead links/);
    }
  });

  it('gives each use of a dead link its own line, and none to a mention in the text', () => {
    const text = '[GONE](GONE)\n\n[a](GONE)\n\n[b][r] [c][r] LOST\n\n[r]: LOST\n\n[`NONE`](NONE)\n';
    assert.deepEqual(
      built({ 'docs/a.md': text }).warnings.map((warning) => warning.split(' ').slice(0, 4).join(' ')),
      ['1: the link "GONE"', '3: the link "GONE"', '7: the link "LOST"', '9: the link "NONE"'].map(
        (end) => `docs/a.md:${end}`,
      ),
    );
  });

  it('publishes no dot-file and nothing from outside the repository, by any way', () => {
    const outside = new Project({ secret: 'SECRET' }).path('secret');
    const project = new Project({ '.git/config': 'SECRET', 'docs/.env': 'SECRET' });
    const names = [
      '.env',
      '%2eenv',
      '../.git/config',
      'out',
      'hidden',
      path.relative(project.path('docs'), outside),
      outside,
    ];
    project.write({ 'docs/a.md': names.map((name) => `[x](${name})`).join('\n\n') });
    fs.symlinkSync(outside, project.path('docs/out'));
    fs.symlinkSync('.env', project.path('docs/hidden'));
    assert.equal(project.sluice(BUILD).stderr.match(/^warning/gm).length, names.length);
    assert.ok(!Object.values(project.tree('out')).some((text) => text.includes('SECRET')));
  });

  it('after any change is what a clean build gives', () => {
    const project = built({
      'docs/a.md': '# A\n\n![i](i.png) [b](b.md) ![later](later.png)',
      'docs/b.md': '# B',
      'docs/i.png': '1',
    });
    for (const [change, counts] of [
      ['echo "# Bee" > docs/b.md', '1 converted, 1 unchanged'],
      ['echo 2 > docs/i.png; echo > docs/later.png', ''],
      ['printf -- "---\\ndraft: true\\n---\\n" > docs/b.md', '1 removed'],
      ['mkdir docs/sub; mv docs/a.md docs/sub', '3 removed'],
      ['rm -r out', ''],
    ]) {
      project.shell(change);
      project.sluice(`${BUILD} --check`, { exit: 1 });
      assert.ok(project.sluice(BUILD).stderr.includes(counts), change);
      project.shell('rm -rf clean .sluice/*clean* ; SLUICE_CACHE_DIR=$(mktemp -d -p .) sluice site docs -o clean');
      assert.deepEqual(project.tree('out'), project.tree('clean'), change);
    }
    project.sluice(`${BUILD} --check`);
  });

  it('has pages that do not grow with it', () => {
    const [small, large] = [50, 500].map((count) =>
      built(
        manyFiles(
          count,
          (index) => `docs/p${index}.md`,
          () => '# Page',
        ),
      ),
    );
    assert.ok(large.read('out/p25.html').length < small.read('out/p25.html').length + 100);
    assert.equal([...crawl(large.tree('out')).reached].filter((name) => /^p\d/.test(name)).length, 500);
  });

  it('is the same on workers', () => {
    const page = (index) =>
      `# Page ${index}\n\n[next](p${index + 1}.md)\n\n${'```js\nconst a = [1, `b${2}`];\n```\n\n'.repeat(60)}`;
    // Whether a worker pays is judged by the clock, which here runs a hundred times as fast.
    const preload =
      "process.on('worker', () => console.error('a worker')); const now = Date.now, start = now(); Date.now = () => start + (now() - start) * 100;";
    const project = new Project({ 'fast.cjs': preload, ...manyFiles(200, (index) => `docs/p${index}.md`, page) });
    assert.match(
      project.sluice(`${BUILD} --jobs 2`, { env: { NODE_OPTIONS: '--require ./fast.cjs' } }).stderr,
      /a worker/,
    );
    project.sluice('site docs -o alone --jobs 1 --force');
    assert.deepEqual(project.tree('out'), project.tree('alone'));
  });

  it('is a task under gulp too', () => {
    const project = new Project({
      ...gulpfile("export default defineSite({ name: 'default', root: 'docs', dest: 'out', strict: true });"),
      'docs/a.md': '[x](b.md)',
    });
    assert.match(project.sluice('run', { exit: 1 }).stderr, /docs\/a\.md:1/);
    project.write({ 'docs/b.md': '' });
    project.gulp('default');
    assert.deepEqual(pagesOf(project), ['a.html', 'b.html', 'index.html']);
  });

  it('refuses folders that make no sense', () => {
    const project = new Project({ 'docs/a.md': '', 'empty/a.txt': '' });
    for (const [args, message] of [
      ['docs -o docs', /must not be the folder of the pages/],
      ['docs -o .', /or hold it/],
      ['empty -o out', /has no markdown files/],
      ['docs/a.md -o out', /made from a folder/],
      ['docs', /needs -o FOLDER/],
    ])
      assert.match(project.sluice(`site ${args}`, { exit: 2 }).stderr, message);
  });

  it('is served, and follows pages and the files that they link to', async () => {
    const project = new Project({ 'docs/a.md': '# One\n\n![i](i.svg)', 'docs/i.svg': 'old' });
    const server = await serve(project.path('docs'), { site: true, port: 0, log: false });
    const get = async (name) => (await fetch(`${server.url}/${name}`)).text();
    try {
      assert.match(await get(''), /One/);
      project.write({ 'docs/i.svg': 'new' });
      await until(async () => (await get('i.svg')) === 'new');
      project.write({ 'docs/a.md': '# Two' });
      await until(async () => (await get('')).includes('Two'));
    } finally {
      await server.close();
    }
    assert.deepEqual(fs.readdirSync(project.folder), ['docs']);
  });

  for (const name of ['undici', 'pino']) {
    it(`is made from the docs of ${name}, with every page in reach and each dead link told`, () => {
      const project = new Project();
      fs.cpSync(path.join(ROOT, 'node_modules', name), project.folder, { recursive: true });
      fs.mkdirSync(project.path('.git'));
      const { stderr } = project.sluice(BUILD);
      const { reached, dead } = crawl(project.tree('out'));
      const sources = Object.keys(project.tree('docs')).filter((file) => file.endsWith('.md'));
      assert.ok(sources.length > 10 && pagesOf(project).length >= sources.length);
      assert.deepEqual(
        pagesOf(project).filter((page) => !reached.has(page)),
        [],
      );
      const told = new Set(
        Array.from(
          stderr.matchAll(/^warning: docs\/(.*)\.md:\d+: the \w+ "(?:[^"#]*(#[^"]*)|([^"]*))"/gm),
          ([, page, id, url]) => `${page} ${id ?? url}`,
        ),
      );
      const found = new Set(dead.map((link) => decodeURI(link).replace(/\.html: (?:[^#]*(?=#))?/, ' ')));
      assert.deepEqual(found, told);
    });
  }
});
