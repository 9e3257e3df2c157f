import assert from 'node:assert/strict';
import fs from 'node:fs';
import { finished, pipeline } from 'node:stream/promises';
import { dates, dest, markdown, src, uppercase } from 'gulp-sluice';
import { globSync } from 'tinyglobby';
import Vinyl from 'vinyl';
import { GlobMatcher } from '#dist/src/files/glob-matcher.js';
import { manyFiles, Project, until } from '../support/project.js';
import { utf16le } from '../support/routes.js';

const empty = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '']));
const listed = async (globs, options) => (await src(globs, options).toArray()).map((file) => file.relative);

describe('src', () => {
  const project = new Project(
    empty('b.md a.md a.txt .hidden.md .svn/x.md docs/c.md docs/deep/d.md docs/.e/f.md [id].md x(1)/g.md'),
  );
  const cwd = project.folder;

  it('keeps the order of the globs, sorts each, and gives no file twice', async () => {
    assert.deepEqual(await listed(['*.txt', '?.md', 'a.*'], { cwd }), ['a.txt', 'a.md', 'b.md']);
  });

  it('takes exclusions, a base, dot-files, and a path that looks like a glob', async () => {
    assert.deepEqual(await listed(['docs/**', '!**/deep/**'], { cwd, base: '.', dot: true }), [
      'docs/.e/f.md',
      'docs/c.md',
    ]);
    assert.deepEqual(await listed(['!docs/deep', 'docs/**/*.md', '[id].md'], { cwd }), ['c.md', '[id].md']);
  });

  it('fails when nothing matches, unless that is allowed', async () => {
    await assert.rejects(listed('*.css', { cwd }), { code: 'IO', message: 'no file matches "*.css"' });
    await assert.rejects(listed(['a.md', 'gone.md'], { cwd }), { message: /gone\.md: no such file/ });
    assert.deepEqual(await listed(['*.css', 'gone.md'], { cwd, allowEmpty: true }), []);
  });

  it('finds what tinyglobby finds', () => {
    const patterns =
      '* ** **/*.md */*.md */*/* {docs,.svn}/*.md {docs/deep,docs}/*.md **/.e/* **/.* **/deep/** !(a|.hidden).md d*/**/d.md **/*.@(md|txt)';
    for (const pattern of patterns.split(' ')) {
      for (const dot of [false, true]) {
        assert.deepEqual(
          new GlobMatcher({ included: [], excluded: [], dot }).search({ root: cwd, pattern }),
          globSync(pattern, { cwd, dot, expandDirectories: false }).sort(),
          pattern,
        );
      }
    }
  });

  it('follows symlinks, but not round in circles or to nowhere', async () => {
    const linked = new Project(empty('in/a other/b'));
    for (const [target, name] of [
      ['../other', 'in/dir'],
      ['.', 'in/self'],
      ['../in', 'other/back'],
      ['gone', 'in/dead'],
      ['a', 'in/link'],
    ]) {
      fs.symlinkSync(target, linked.path(name));
    }
    assert.deepEqual(await listed('in/**', { cwd: linked.folder }), ['a', 'dir/b', 'link']);
  });
});

describe('dest', () => {
  for (const buffer of [true, false]) {
    it(`copies bytes and mode exactly (buffer: ${buffer})`, async () => {
      const contents = { 'in/a.png': Buffer.of(0x89, 0, 0xff), 'in/sub/b.txt': utf16le('é'), 'in/empty': Buffer.of() };
      const project = new Project(contents);
      fs.chmodSync(project.path('in/a.png'), 0o777);
      await pipeline(src(project.path('in/**'), { buffer }), dest(project.path('out')));
      for (const [name, bytes] of Object.entries(contents))
        assert.deepEqual(project.read(name.replace('in', 'out'), null), bytes);
      assert.equal(fs.statSync(project.path('out/a.png')).mode & 0o777, 0o777);
    });
  }

  it('writes a streamed file in place, and passes it on', async () => {
    const project = new Project({ 'in/a': 'a'.repeat(1e6) });
    await pipeline(
      src(project.path('in/*'), { buffer: false }),
      uppercase(),
      dest(project.path('in')),
      dest(project.path('copy')),
    );
    assert.ok(project.read('in/a') === 'A'.repeat(1e6) && project.read('copy/a') === project.read('in/a'));
  });

  it('follows a symlink in place, by whichever name it is given the folder', async () => {
    const project = new Project({ real: 'a', 'in/other': '' });
    fs.symlinkSync('../real', project.path('in/link'));
    fs.symlinkSync('in', project.path('alias'));
    await pipeline(src(project.path('in/link')), uppercase(), dest(project.path('alias')));
    assert.equal(project.read('real'), 'A');
  });

  it('does not write one source over another', async () => {
    const sources = { 'a.htm': '# a', 'a.html': 'by hand' };
    const project = new Project(sources);
    await assert.rejects(pipeline(src(project.path('*'), { buffer: false }), markdown(), dest(project.folder)), {
      code: 'TASK',
      message: /overwrite the source/,
    });
    assert.deepEqual(project.tree('.'), sources);
  });

  it('needs no reader', async () => {
    const project = new Project(manyFiles(60, (index) => `in/${index}`, String));
    await finished(src(project.path('in/*')).pipe(dest(project.path('out'))));
    assert.deepEqual(project.tree('out'), project.tree('in'));
  });

  it('keeps the old file when the contents fail midway', async () => {
    const project = new Project({ 'in/a.json': `[${'{"timestamp":0},'.repeat(50_000)}`, 'out/a.json': 'old' });
    const writer = dest(project.path('out'));
    const closed = new Promise((resolve) => writer.on('close', resolve));
    await assert.rejects(pipeline(src(project.path('in/*'), { buffer: false }), dates(), writer), { code: 'SYNTAX' });
    await closed;
    await until(() => Object.keys(project.tree('out')).length === 1);
    assert.deepEqual(project.tree('out'), { 'a.json': 'old' });
  });

  it('refuses a way out of the folder, and two files with one name', async () => {
    const project = new Project({ 'out/kept': '', 'elsewhere/kept': '' });
    fs.symlinkSync('../elsewhere', project.path('out/link'));
    const write = (...paths) =>
      pipeline(
        paths.map((path) => new Vinyl({ base: '/in', path, contents: Buffer.from('x') })),
        dest(project.path('out')),
      );
    await assert.rejects(write('/escape'), { code: 'TASK', message: /outside/ });
    await assert.rejects(write('/in/link/new/a'), { message: /outside/ });
    await assert.rejects(write('/in/a', '/in/a'), { message: /also that of/ });
    assert.deepEqual([project.has('escape'), project.tree('elsewhere')], [false, { kept: '' }]);
  });
});
