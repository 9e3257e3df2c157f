import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { manyFiles, oneTask, Project, until } from './support/project.js';
import { REPORT_WORKERS } from './support/threads.js';

// `npm run test:wine` runs these on Linux.
(process.platform === 'win32' ? describe : describe.skip)('on Windows', () => {
  const NOTES = { 'in/a.txt': 'a\r\n', 'in/sub dir/é.txt': 'é\r\n', 'in/sub dir/c.log': 'c\r\n' };
  const SHOUTED = { 'a.txt': 'A\r\n', 'sub dir/é.txt': 'É\r\n' };

  it('takes paths with backslashes, drive letters and any case', () => {
    const project = new Project(NOTES);
    const absolute = project.path('in/a.txt');
    for (const file of ['in\\a.txt', '.\\in\\a.txt', absolute, absolute.toLowerCase(), path.toNamespacedPath(absolute)])
      assert.equal(project.sluice(['uppercase', file]).stdout, 'A\r\n', file);
    project.sluice(['uppercase', 'in\\sub dir\\', '-o', 'out\\deep\\']);
    assert.deepEqual(project.tree('out'), { 'deep/c.log': 'C\r\n', 'deep/é.txt': 'É\r\n' });
  });

  it('expands globs with either slash, as no shell does', () => {
    const project = new Project(NOTES);
    ['in/**/*.txt', 'in\\**\\*.txt', project.path('in/**/*.txt')].forEach((glob, index) => {
      project.sluice(['uppercase', glob, '-o', `out${index}`]);
      assert.deepEqual(project.tree(`out${index}`), SHOUTED, glob);
    });
    project.sluice(['uppercase', 'in', '!in\\**\\*.log', '-o', 'out']);
    assert.deepEqual(project.tree('out'), SHOUTED);
  });

  it('edits in place, after a dry run', () => {
    const project = new Project(NOTES);
    assert.match(project.sluice('replace a b in --in-place --dry-run').stdout, /^\+\+\+ in\/a\.txt$/m);
    project.sluice(['uppercase', 'in\\**\\*.txt', '--in-place']);
    assert.deepEqual(project.tree('in'), { ...SHOUTED, 'sub dir/c.log': 'c\r\n' });
  });

  it('waits for a program that has the file open', async () => {
    const project = new Project({ 'in/a': 'a' });
    const held = fs.openSync(project.path('in/a'));
    const child = project.start('uppercase in/a --in-place');
    await until(() => fs.readdirSync(project.path('in')).length > 1 || child.exitCode !== null);
    await delay(500);
    fs.closeSync(held);
    assert.equal(await child.ended, 0, child.errors);
    assert.deepEqual(project.tree('in'), { a: 'A' });
  });

  it('overwrites no source that is named in another case', () => {
    const project = new Project(NOTES);
    assert.match(project.sluice('uppercase in -o IN', { exit: 2 }).stderr, /overwrite|in-place/);
    assert.deepEqual(project.tree(), NOTES);
  });

  it('runs jq, dates and templates', () => {
    const run = (args, input) => new Project().sluice(args, { input }).stdout;
    assert.equal(run('jq -c [paths]', '{"a":1}'), '[["a"]]\n');
    assert.match(run('dates --zone Asia/Tokyo', '2020-01-01T00:00:00Z'), /09:00:00/);
    assert.equal(run('template', '{{ 1 | plus: 2 }}'), '3');
  });

  it('converts on workers', () => {
    const project = new Project({
      ...manyFiles(
        1500,
        (index) => `in/${index % 9}/${index}.md`,
        (index) => `*${index}*`,
      ),
      'threads.cjs': REPORT_WORKERS,
    });
    const { stderr } = project.sluice('markdown in -o out --jobs 2', { env: { NODE_OPTIONS: '-r ./threads.cjs' } });
    assert.match(stderr, /a worker answered/);
    assert.equal(Object.keys(project.tree('out')).length, 1500);
    assert.equal(project.read('out/5/1499.html'), '<p><em>1499</em></p>\n');
  });

  it('converts only what changed, and keeps an output whose source changes case', () => {
    const project = new Project({ ...oneTask('steps: () => [uppercase()]'), 'in/a': 'a', 'in/sub/b': 'b' });
    project.sluice('run');
    assert.deepEqual(project.explain(), {});
    fs.renameSync(project.path('in/a'), project.path('in/A'));
    fs.rmSync(project.path('in/sub/b'));
    project.sluice('run');
    assert.deepEqual(Object.values(project.tree('out')), ['A']);
  });

  it("tracks what a task with each reads, under both commands and with others' plugins", () => {
    const sign = `objectTransform((file, _, done) => {
      file.contents = Buffer.from(file.contents + fs.readFileSync('parts/sign'));
      done(null, file);
    })`;
    const each = `each: () => [${sign}, rename({ extname: '.out' })]`;
    const project = new Project({ ...oneTask(each, "import rename from 'gulp-rename';"), 'parts/sign': '1' });
    project.write({ 'in/a': 'a', 'in/sub/b': 'b' });
    project.sluice('run');
    assert.match(project.sluice('run').stderr, /2 unchanged/);
    project.write({ 'parts/sign': '22' });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { 'a.out': 'a22', 'sub/b.out': 'b22' });
    project.write({ 'parts/sign': '333' });
    project.gulp('job');
    assert.deepEqual(project.tree('out'), { 'a.out': 'a333', 'sub/b.out': 'b333' });
  });

  it('watches with a TypeScript gulpfile', async () => {
    const { 'gulpfile.mjs': code } = oneTask('steps: () => [uppercase()]');
    const project = new Project({ 'gulpfile.ts': code, 'in/sub/a': 'a' });
    const child = project.start('run --watch');
    try {
      await until(() => child.errors.includes('watching for changes') || child.exitCode !== null);
      project.write({ 'in/sub/b': 'b' });
      await until(() => project.has('out/sub/b') || child.exitCode !== null);
      assert.deepEqual(project.tree('out'), { 'sub/a': 'A', 'sub/b': 'B' }, child.errors);
    } finally {
      child.kill();
      await child.ended;
    }
  });

  it('builds a site whose links have forward slashes', () => {
    const project = new Project({
      'docs/index.md': '# Home\r\n\r\n[Deep](guide/deep/page.md)\r\n',
      'docs/guide/deep/page.md': '# Deep\r\n\r\n[Home](../../index.md) ![A dot](../dot.svg)\r\n',
      'docs/guide/dot.svg': '<svg/>',
    });
    project.sluice(['site', '.\\docs', '-o', 'out\\site']);
    const site = project.tree('out/site');
    assert.match(site['index.html'], /href="guide\/deep\/page\.html"/);
    assert.match(site['guide/deep/page.html'], /href="\.\.\/\.\.\/index\.html"/);
    assert.equal(site['guide/dot.svg'], '<svg/>');
    for (const [name, text] of Object.entries(site)) assert.doesNotMatch(text, /guide(?:\\|%5C)/, name);
  });
});
