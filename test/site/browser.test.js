import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { pathToFileURL } from 'node:url';
import send from 'send';
import { describeInBrowser, launchBrowser } from '../support/browser.js';
import { manyFiles, Project } from '../support/project.js';

const FILLER = 'Water runs on.\n\n'.repeat(60);
const MARKUP = '<img src=x onerror=alert(1)> & <b>';
const CODE = 'if (a < b && c) {\n  open("gate");\n}';
const PHONE = { viewport: { width: 375, height: 667 } };
const PAGES = {
  'docs/README.md': '# Weir',
  'docs/guide/gates.md': `# Gates\n\n${FILLER}## Paddles\n\nGrease them.\n\n${FILLER}## Écluse\n\nUse the windlass.\n\n${FILLER}`,
  'docs/guide/locks.md': `# Locks\n\n\`\`\`js\n${CODE}\n\`\`\`\n\n## Grease\n\nSet \`maxBuffer\`. 水门很大。\n\n## Wide\n\n${'w'.repeat(300)}`,
  'docs/odd/a #1 & 100%.md': `---\ntitle: '${MARKUP}'\ndescription: '"${MARKUP}'\nlang: ar\n---\nHeron \`${MARKUP}\``,
  ...manyFiles(
    35,
    (index) => `docs/reaches/r${index}.md`,
    (index) => `# Reach ${index}`,
  ),
};

describeInBrowser('a site in Chromium, which must be on the PATH', () => {
  let project, browser, server, contexts, problems;
  const bases = {};

  before(async () => {
    project = new Project(PAGES);
    fs.mkdirSync(project.path('.git'));
    project.sluice('site docs -o www/any/base --strict --repo-url https://example.com/blob/main');
    server = http.createServer((request, response) => {
      send(request, request.url, { root: project.path('www') }).pipe(response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    bases.file = `${pathToFileURL(project.path('www/any/base'))}/`;
    bases.subpath = `http://127.0.0.1:${server.address().port}/any/base/`;
    browser = await launchBrowser();
  });
  after(async () => {
    await browser?.close();
    server?.close();
  });

  beforeEach(() => {
    contexts = [];
    problems = [];
  });
  afterEach(() => Promise.all(contexts.map((context) => context.close())));

  async function visit(base, name, options) {
    const context = await browser.newContext(options);
    contexts.push(context);
    context.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    context.on('weberror', (event) => problems.push(event.error().message));
    context.on('request', (request) => request.url().startsWith(base) || problems.push(request.url()));
    const page = await context.newPage();
    await page.goto(base + name);
    return page;
  }

  const sidebarOf = (page) => page.getByRole('navigation', { name: 'Pages' });
  const focusedText = (page) => page.locator(':focus').textContent();

  async function search(page, query) {
    await page.keyboard.press('Escape');
    await page.keyboard.press('/');
    await page.keyboard.insertText(query);
    await page.getByRole('status').getByText('result').waitFor();
    return page.getByRole('option').locator('strong').allTextContents();
  }

  async function assertInView(page, locator) {
    const { y, height } = await locator.boundingBox();
    const bar = await page.getByRole('banner').boundingBox();
    assert.ok(y >= bar.height && y + height <= page.viewportSize().height, `at ${y}`);
  }

  for (const from of ['file', 'subpath']) {
    it(`leads through the sidebar, and from a search to its section (${from})`, async () => {
      const base = bases[from];
      const page = await visit(base, 'index.html');
      await sidebarOf(page).getByRole('link', { name: 'Gates' }).click();
      await page.waitForURL(`${base}guide/gates.html`);
      assert.equal(await sidebarOf(page).locator('[aria-current=page]').textContent(), 'Gates');
      await page.getByRole('link', { name: 'Next Locks' }).click();
      await page.waitForURL(`${base}guide/locks.html`);
      const source = await page.getByRole('link', { name: 'source' }).getAttribute('href');
      assert.equal(source, 'https://example.com/blob/main/docs/guide/locks.md');

      assert.equal(await page.locator('script[src*=search]').count(), 0);
      await search(page, 'windlass');
      assert.match(
        await page.getByRole('option').innerText(),
        /^Écluse\s+Gates\s+Use the windlass\. Water.{100,160}…$/,
      );
      assert.equal(await page.locator('mark').textContent(), 'windlass');
      await page.getByRole('option').click();
      await page.waitForURL(`${base}guide/gates.html#%C3%A9cluse`);
      await page.locator('.contents [aria-current]', { hasText: 'Écluse' }).waitFor();
      await assertInView(page, page.getByRole('heading', { name: 'Écluse' }));
      assert.deepEqual(problems, []);
    });

    it(`is usable by keyboard alone (${from})`, async () => {
      const base = bases[from];
      const page = await visit(base, 'guide/locks.html');
      const press = async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
      };
      await press('Tab');
      assert.equal(await focusedText(page), 'Skip to content');
      await press('Enter', 'Tab');
      assert.equal(await page.locator('main :focus').count(), 1);

      assert.deepEqual(await search(page, 'grease'), ['Grease', 'Paddles']);
      await press('Escape');
      assert.equal(await page.getByRole('option').count(), 0);
      await search(page, 'grease');
      await press('ArrowUp', 'ArrowDown', 'ArrowDown', 'Enter');
      await page.waitForURL(`${base}guide/gates.html#paddles`);

      // Enter comes before the index is ready, and the result is on this page.
      await press('/');
      await page.keyboard.insertText('windlass');
      await press('Enter');
      await page.waitForURL(`${base}guide/gates.html#%C3%A9cluse`);
      assert.equal(await page.getByRole('option').count(), 0);
      assert.deepEqual(problems, []);
    });
  }

  it('finds beginnings, parts and near misses of words, and needs all of them', async () => {
    const page = await visit(bases.file, 'index.html');
    const found = {
      windl: ['Écluse'],
      ECLUSE: ['Écluse'],
      windlas5: ['Écluse'],
      buffer: ['Grease'],
      maxbuffer: ['Grease'],
      水门: ['Grease'],
      gates: ['Gates'],
      'gates grease': ['Paddles'],
      'windlass heron': [],
      '(*': [],
      constructor: [],
    };
    for (const [query, headings] of Object.entries(found)) assert.deepEqual(await search(page, query), headings, query);
    assert.deepEqual(problems, []);
  });

  it('says when the search cannot be loaded, and tries again', async () => {
    const page = await visit(bases.subpath, 'index.html');
    await page.route('**/search-data.js', (route) => route.abort());
    await page.getByRole('combobox').fill('heron');
    await page.getByText('could not be loaded').waitFor();
    await page.unrouteAll();
    assert.deepEqual(await search(page, 'windlass'), ['Écluse']);
  });

  it('copies code, also where there is no navigator.clipboard', async () => {
    for (const script of ['', 'delete Navigator.prototype.clipboard']) {
      const page = await visit(bases.subpath, 'guide/locks.html', {
        permissions: ['clipboard-read', 'clipboard-write'],
      });
      await page.evaluate(`window.board = navigator.clipboard; ${script}; board.writeText('')`);
      await page.getByRole('button', { name: 'Copy' }).press('Enter');
      await page.getByRole('button', { name: 'Copied' }).waitFor();
      assert.equal((await page.evaluate('board.readText()')).trimEnd(), CODE);
    }
    assert.deepEqual(problems, []);
  });

  it('keeps HTML in a title as text', async () => {
    const page = await visit(bases.file, 'odd/index.html');
    assert.deepEqual(await page.locator('main li > *').allTextContents(), [MARKUP, `"${MARKUP}`]);
    assert.deepEqual(await search(page, 'heron'), [MARKUP]);
    assert.equal(await page.locator('img, b').count(), 0);
    await page.keyboard.press('Enter');
    await page.waitForURL(`${bases.file}odd/a%20%231%20%26%20100%25.html`);
    assert.equal(await page.title(), `${MARKUP} · Weir`);
    assert.equal(await sidebarOf(page).locator('[aria-current]').textContent(), MARKUP);
    assert.equal(await page.locator('meta[name=description]').getAttribute('content'), `"${MARKUP}`);
    assert.equal(await page.locator('html[lang=ar]').getAttribute('dir'), 'rtl');
    assert.equal(await page.locator('img, b').count(), 0);
    assert.deepEqual(problems, []);
  });

  it('scrolls the sidebar to the page, and leaves the page at its top', async () => {
    const page = await visit(bases.file, 'reaches/r34.html');
    await assertInView(page, sidebarOf(page).getByRole('link', { name: 'Reach 34' }));
    assert.equal(await page.evaluate('scrollY'), 0);
  });

  it('folds the sidebar into a menu on a phone, with no script', async () => {
    const page = await visit(bases.file, 'index.html', { ...PHONE, javaScriptEnabled: false });
    assert.equal(await sidebarOf(page).isVisible(), false);
    assert.equal(await page.getByRole('search').isVisible(), false);
    await page.getByRole('button', { name: 'Menu' }).press('Enter');
    await sidebarOf(page).getByRole('link', { name: 'Locks' }).click();
    await page.waitForURL(`${bases.file}guide/locks.html`);
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), PHONE.viewport.width);
  });

  it('prints the text alone', async () => {
    const page = await visit(bases.file, 'guide/locks.html');
    await page.emulateMedia({ media: 'print' });
    assert.equal(await page.locator('body').innerText(), await page.getByRole('main').innerText());
  });
});
