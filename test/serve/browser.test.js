import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describeInBrowser, launchBrowser } from '../support/browser.js';
import { closeServers, serving } from './serving.js';

const heading = (page, name) => page.getByRole('heading', { name }).waitFor();

describeInBrowser('serve in Chromium, which must be on the PATH', () => {
  let browser, context, errors;

  before(async () => {
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  beforeEach(async () => {
    errors = [];
    context = await browser.newContext();
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    context.on('weberror', (event) => errors.push(event.error().message));
  });
  afterEach(() => context.close().then(closeServers));

  async function visit(url) {
    const page = await context.newPage();
    await page.goto(url);
    return page;
  }

  it('follows a link to a heading, and reloads at each save', async () => {
    const long = `# Weirs\n\n${'Water.\n\n'.repeat(200)}## The gates\n\n`;
    const { url, write } = await serving({ 'a.md': '[Gates](in/b.md#the-gates)', 'in/b.md': long });
    const page = await visit(`${url}/a.md`);
    await page.getByRole('link', { name: 'Gates' }).click();
    await page.waitForURL(`${url}/in/b.html#the-gates`);
    await page.waitForFunction('document.querySelector(":target").getBoundingClientRect().top < innerHeight');
    for (const name of ['First edit', 'Second edit']) {
      write({ 'in/b.md': `${long}## ${name}` });
      await heading(page, name);
    }
    assert.deepEqual(errors, []);
  });

  it('keeps ten tabs live', async () => {
    const { url, write } = await serving({ 'a.md': '# Before' });
    const pages = [];
    while (pages.length < 10) pages.push(await visit(`${url}/a.md`));
    write({ 'a.md': '# After' });
    await Promise.all(pages.map((page) => heading(page, 'After')));
    assert.deepEqual(errors, []);
  });

  it('reloads listings, texts and plain HTML', async () => {
    const { url, write } = await serving({ 'a.txt': 'Before', 'a.html': '<h1>Before</h1>' });
    const [listing, text, html] = await Promise.all(['/', '/a.txt', '/a.html'].map((name) => visit(url + name)));
    write({ 'a.txt': 'After', 'a.html': '<h1>After</h1>', 'new.md': '' });
    await Promise.all([
      listing.getByText('new.md').waitFor(),
      text.getByText('After').waitFor(),
      heading(html, 'After'),
    ]);
    assert.deepEqual(errors, []);
  });

  it("shows an author's page in the encoding that it declares, or else as UTF-8", async () => {
    const japanese = Buffer.from('<meta charset="shift_jis"><h1>\x93\xfa\x96\x7b</h1>', 'latin1');
    const { url } = await serving({ 'a.html': japanese, 'b.html': '<h1>日本</h1>' });
    for (const name of ['a.html', 'a.html?raw', 'b.html']) {
      assert.equal(await (await visit(`${url}/${name}`)).textContent('h1'), '日本');
    }
  });

  it('recovers from a missing, a broken and a half-written page', async () => {
    const { url, write } = await serving({ 'other.md': '' });
    const page = await visit(`${url}/a.md`);
    for (const [source, name] of [
      ['---\na: [\n---\n', 'This page cannot be shown'],
      ['# Half\n\n<!-- open', 'Half'],
      ['# Whole', 'Whole'],
    ]) {
      write({ 'a.md': source });
      await heading(page, name);
    }
  });

  it('settles although its log is written inside the folder', async () => {
    const site = await serving({ 'a.md': '# A' }, { log: (line) => fs.appendFileSync(site.path('log'), `${line}\n`) });
    const page = await visit(`${site.url}/a.md`);
    // Time for many rounds, if each reload set off the next.
    await page.waitForTimeout(1000);
    assert.ok(fs.readFileSync(site.path('log'), 'utf8').match(/a\.md/g).length <= 2);
  });
});
