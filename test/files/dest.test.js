import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import gulp from 'gulp';
import { dest, src } from 'gulp-sluice';
import { objectTransform } from 'through2';
import Vinyl from 'vinyl';
import { Project } from '../support/project.js';

const each = (change) =>
  async function* (files) {
    for await (const file of files) yield change(file);
  };
const link = (path, symlink) =>
  new Vinyl({ base: '/in', path, ...(symlink && { symlink }), stat: { isSymbolicLink: () => true } });

describe('dest, beside gulp.dest', () => {
  /** Each entry's kind, mode, name and link target, which must be the same for both. */
  async function writtenByBoth(project, files) {
    const listings = [];
    for (const [folder, write] of Object.entries({ ours: dest, theirs: gulp.dest })) {
      await new Promise((resolve, reject) => {
        const writer = write(project.path(folder)).on('error', reject).on('finish', resolve);
        files().on('error', reject).pipe(writer).resume();
      });
      listings.push(project.shell(`find ${folder} -mindepth 1 -printf '%P %y %m %l\n' | sort`).stdout);
    }
    assert.equal(listings[0], listings[1]);
    return listings[0];
  }

  it('writes symlinks to files and to folders, also over what is there', async () => {
    const project = new Project({ 'in/a': 'a', 'far/b': 'b', 'ours/file': 'old', 'theirs/file': 'old' });
    project.shell(`mkdir in/sub; ln -s a in/file; ln -s ../../far in/sub/folder; ln -s a in/moved
      ln -s "$PWD/far/b" in/absolute; ln -s ../far/b ours/moved; ln -s ../far/b theirs/moved`);
    const files = () =>
      gulp.src(['in/*', 'in/sub/*'], { cwd: project.folder, base: project.path('in'), resolveSymlinks: false });
    const listing = await writtenByBoth(project, files);
    assert.match(listing, /^file l 777 a\nmoved l 777 a\n.*\nsub\/folder l 777 \.\.\/\.\.\/far$/m);
    assert.equal(await writtenByBoth(project, files), listing);
    assert.equal(project.read('far/b'), 'b');
  });

  it('gives files and folders the mode that a step has set, also when the bytes stay', async () => {
    const project = new Project({ 'in/sub/a': 'a' });
    for (const mode of [0o700, 0o775]) {
      const setMode = (file) => (file.stat.mode = (file.stat.mode & ~0o777) | mode);
      const listing = await writtenByBoth(project, () =>
        gulp.src(project.path('in/**/*')).pipe(objectTransform((file, _, done) => (setMode(file), done(null, file)))),
      );
      assert.equal(listing, `sub d ${mode.toString(8)} \nsub/a f ${mode.toString(8)} \n`);
    }
  });
});

describe('dest', () => {
  it("gives an in-place edit a step's mode", async () => {
    const project = new Project({ a: 'a' });
    const edit = (file) => Object.assign(file, { contents: Buffer.from('b'), stat: { mode: 0o750 } });
    await pipeline(src(project.path('a')), each(edit), dest(project.folder));
    assert.deepEqual([project.read('a'), fs.statSync(project.path('a')).mode & 0o777], ['b', 0o750]);
  });

  for (const [title, options, folder] of [
    ['a deep clone', undefined, 'in'],
    ['a shallow clone', { deep: false, contents: false }, 'in'],
    ['a clone, by way of a symlinked folder', undefined, 'alias'],
  ]) {
    it(`does not write over an unread source with ${title}`, async () => {
      const project = new Project({ 'in/a': 'a', 'in/b': 'b' });
      fs.symlinkSync('in', project.path('alias'));
      const renamed = each((file) => Object.assign(file.clone(options), { basename: 'b' }));
      await assert.rejects(pipeline(src(project.path('in/*')), renamed, dest(project.path(folder))), {
        message: /overwrite the source/,
      });
      assert.deepEqual(project.tree('in'), { a: 'a', b: 'b' });
    });
  }

  it('does not leave its folder through a symlink that it has written', async () => {
    const project = new Project({ 'far/kept': '' });
    const files = [link('/in/way', '../far'), new Vinyl({ base: '/in', path: '/in/way/a', contents: Buffer.of(1) })];
    await assert.rejects(pipeline(files, dest(project.path('out'))), { message: /outside/ });
    assert.deepEqual(project.tree('far'), { kept: '' });
  });

  it('refuses a symlink that has no target, or would replace a folder', async () => {
    const project = new Project({ 'out/sub/kept': '' });
    await assert.rejects(pipeline([link('/in/a')], dest(project.path('out'))), { message: /file\.symlink/ });
    await assert.rejects(pipeline([link('/in/sub', 'x')], dest(project.path('out'))), { message: /is a folder/ });
    assert.deepEqual(project.tree('out'), { 'sub/kept': '' });
  });
});
