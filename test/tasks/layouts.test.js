import assert from 'node:assert/strict';
import fs from 'node:fs';
import { oneTask, Project, until } from '../support/project.js';

const LAYOUT = "markdown({ layout: 'theme/page.liquid' })";
const site = {
  'theme/page.liquid': "{% if note %}{% include 'note.liquid' %}{% endif %}{{ content }}",
  'theme/note.liquid': 'one',
  'in/plain.md': 'a',
  'in/noted.md': '---\nnote: true\n---\nb',
};

describe('layouts and includes in a task', () => {
  it('rebuild the pages that use them, and no others', () => {
    const project = new Project({ ...oneTask(`steps: () => [${LAYOUT}]`), ...site });
    project.sluice('run');
    assert.deepEqual(project.explain(), {});
    project.write({ 'theme/note.liquid': 'two' });
    assert.deepEqual(project.explain(), { 'in/noted.md': 'theme/note.liquid changed' });
    assert.equal(project.read('out/noted.html'), 'two<p>b</p>\n');
    project.write({ 'theme/page.liquid': '{{ content }}' });
    assert.equal(Object.keys(project.explain()).length, 2);
  });

  it("are tracked beside another package's plugin too", () => {
    const project = new Project({ ...oneTask(`steps: () => [${LAYOUT}, objectTransform()], cacheKey: 1`), ...site });
    project.sluice('run');
    assert.deepEqual(project.explain(), {});
    project.write({ 'theme/note.liquid': 'two' });
    project.sluice('run');
    assert.equal(project.read('out/noted.html'), 'two<p>b</p>\n');
  });

  it('are watched, also when the first run skips every page and when one goes missing', async () => {
    const project = new Project({ ...oneTask(`steps: () => [${LAYOUT}]`), ...site });
    project.sluice('run');
    const child = project.start('run --watch');
    await until(() => child.errors.includes('watching'));
    fs.rmSync(project.path('theme/note.liquid'));
    await until(() => child.errors.includes('failed'));
    project.write({ 'theme/note.liquid': 'back' });
    await until(() => project.read('out/noted.html').startsWith('back'));
    child.kill('SIGINT');
    await child.ended;
  });
});

describe('sluice markdown --page', () => {
  it('rebuilds when its --data changes', () => {
    const project = new Project({ 'a.md': 'a', 'site.yaml': 'lang: de' });
    const run = () => project.explain('markdown a.md --page --data site.yaml -o out --incremental');
    run();
    project.write({ 'site.yaml': 'lang: fr' });
    assert.deepEqual(run(), { 'a.md': 'site.yaml changed' });
    assert.match(project.read('out/a.html'), /lang="fr"/);
  });

  it('copies the local images that the pages show, and nothing else', () => {
    const page =
      '![](../img/a%20b.png?v=1) <img src="c.svg"> ![](gone.png) ![](../../far.png) ![](key.pem) ![](https://example.org/d.png)';
    const project = new Project({
      'docs/sub/p.md': page,
      'docs/img/a b.png': '1',
      'docs/sub/c.svg': '2',
      'docs/sub/key.pem': '',
      'docs/unused.png': '',
      'far.png': '',
    });
    const { stderr } = project.sluice('markdown docs --page -o site --incremental');
    assert.deepEqual(Object.keys(project.tree('site')), ['img/a b.png', 'sub/c.svg', 'sub/p.html']);
    assert.match(stderr, /gone\.png: not copied[^]*far\.png: not copied: it lies outside docs[^]*key\.pem: not copied/);
    project.write({ 'docs/sub/c.svg': '3' });
    project.sluice('markdown docs --page -o site --incremental');
    assert.equal(project.read('site/sub/c.svg'), '3');
  });
});
