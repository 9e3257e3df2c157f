import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { GlobMatcher } from '#dist/src/files/glob-matcher.js';
import { findSources, splitGlobs } from '#dist/src/files/globs.js';
import { seeded } from '../support/converters.js';
import { Project } from '../support/project.js';
import { works } from '../support/system.js';

const projectOf = (names) => new Project(Object.fromEntries(names.map((name) => [name, ''])));
const find = ({ folder }, globs, options) =>
  findSources(globs, { cwd: folder, allowEmpty: true, ...options }).map((source) =>
    path.relative(folder, source.path).replaceAll(path.sep, '/'),
  );

describe('globs', () => {
  const cases = [
    { globs: ['*/(shop)/*'], takes: ['a/(shop)/p'], leaves: ['a/shop/p'] },
    { globs: ['*.(js|ts)'], takes: ['a.js', 'a.ts'], leaves: ['a.(js|ts)'] },
    { globs: ['(a/b|c)/*', '{d/e,f}/*'], takes: ['a/b/x', 'c/x', 'd/e/x'], leaves: ['a/x', 'd/x'] },
    { globs: ['app/[id]/*.ts'], takes: ['app/[id]/p.ts'], leaves: ['app/i/p.ts'] },
    { globs: ['**/[id]/*'], takes: ['a/[id]/p', 'a/i/p'], leaves: ['a/id/p'] },
    { globs: ['ch{8..12}', 'p{08..10}'], takes: ['ch12', 'ch8', 'p09'], leaves: ['ch1', 'ch13', 'p9'] },
    { globs: ['*/!a*', '*"b"+|*'], takes: ['d/!a', '"b"+|'], leaves: ['d/b', 'bb'] },
    { globs: ['**/?'], takes: ['\n', 'a\r\nb/😀'], leaves: ['ab'] },
    { globs: ['!(a|*.min).js'], takes: ['ab.js', 'b.min.c.js'], leaves: ['a.js', 'b.min.js', '.c.js'] },
    { globs: ['**', '!**/{vendor,dist}'], takes: ['s/vendors/a'], leaves: ['dist/a', 's/vendor/.d/v'] },
    { globs: ['**', '!in/*', '!b*/'], takes: ['bb', 'in/d/a'], leaves: ['in/a', 'build/a'] },
    { globs: ['**', '!in/*/**'], takes: ['in/a'], leaves: ['in/d/a'] },
    { globs: ['s/vendor/*', '!*/vendor'], takes: [], leaves: ['s/vendor/v'] },
    { globs: ['*', '![!_]*'], takes: ['_a'], leaves: ['b'] },
    { globs: ['**', '.*/*'], dot: true, takes: ['.ci/a'], leaves: ['.git/HEAD', 'sub/.git', '.sluice/a'] },
    { globs: ['.git/*', '*/.git/*'], takes: ['.git/HEAD', 's/.git/HEAD'], leaves: [] },
  ];
  for (const { globs, dot, takes, leaves } of cases) {
    it(`find and watch the same files for ${globs.join(' ')}`, () => {
      const project = projectOf([...takes, ...leaves]);
      assert.deepEqual(find(project, globs, { dot }), takes);
      const matcher = new GlobMatcher({ ...splitGlobs(globs, project.folder), dot });
      assert.deepEqual(
        [...takes, ...leaves].filter((name) => matcher.matches(project.path(name))),
        takes,
      );
    });
  }

  it('go up from where a link leads', () => {
    const project = projectOf(['far/deep/x', 'far/a.txt', 'a.txt']);
    fs.symlinkSync('far/deep', project.path('link'));
    for (const glob of ['link/../*.txt', 'link/../a.txt']) assert.deepEqual(find(project, glob), ['far/a.txt']);
    assert.deepEqual(find(project, 'far/../*.txt'), ['a.txt']);
  });

  it('refuse what they cannot match rightly', () => {
    assert.throws(() => find(projectOf([]), '{1..99999999999}'), /over 10000 patterns/);
    assert.throws(() => find(projectOf([]), '*/!(a/b)'), /cannot hold a slash/);
  });

  it('find what bash finds with globstar and extglob', function () {
    if (!works(['bash', '-O', 'globstar', '-c', ':'])) this.skip();
    const folders = ['', 'a/', '(a)/', '[a-b]/', 'a b/', '!a/', '.a/', 'a/(a)/', 'a/.a/b1/', '(a)/!a/'];
    const names = ['b', 'ab', 'ba', 'a.b', '.b', '(b)', 'a (1)', '[!b]', '!', '!b', 'b b', '2', '10', 'a+', 'a]'];
    const project = projectOf(folders.flatMap((folder) => names.map((name) => folder + name)));
    // Each is [ours, bash's], where bash needs quotes.
    const pieces = [
      ...'a b . * * * ? [ab] [!a] [^b] []!] [[:digit:]] [0-9] {a,b} {1..10} {,a}'
        .split(' ')
        .map((same) => [same, same]),
      ...'@(a|b) ?(a) +(a|b) *(a|b) !(a) !(a*|b) !(!(a)) @(a|!(*b))'.split(' ').map((same) => [same, same]),
      ...['a(a)', ' ', ' (1)', '\\(b)', '\\[', '\\!'].map((text) => [text, `'${text.replace('\\', '')}'`]),
    ];
    const joined = (items, by) => [0, 1].map((side) => items.map((item) => item[side]).join(by));
    const name = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 }).map((some) => joined(some, ''));
    const folder = fc.oneof(name, fc.constantFrom(['**', '**'], ['(a)', "'(a)'"], ['*', '*']));
    const glob = fc
      .tuple(fc.array(folder, { maxLength: 2 }), fc.oneof(name, fc.constant(['**', '**'])))
      .map(([above, last]) => joined([['.', '.'], ...above, last], '/'))
      // Left out: empty parts, `.` and `..` as parts, and a `*` before a group, which bash itself gets wrong.
      .filter(([ours]) => !/\/(\.|\{,a\})+(\/|$)|\*(\?|\{,a\})*[@?*+!]\(/.test(ours));
    const globs = fc.sample(glob, seeded(600));

    for (const dot of [false, true]) {
      const script = globs.map(([, theirs]) => `for f in ${theirs}; do [ -f "$f" ] && echo "\${f#./}"; done; echo /`);
      const options = ['globstar', 'extglob', ...(dot ? ['dotglob'] : [])].flatMap((option) => ['-O', option]);
      const { stdout } = project.run('bash', options, { input: script.join('\n'), env: { LC_ALL: 'C' } });
      const lists = stdout.split(/^\/\n/m).map((list) => [...new Set(list.split('\n').filter(Boolean))].sort());
      const plain = globs.filter(([ours]) => !/[*?[{]|\(.*\||[@+!]\(/.test(ours));
      const wrong = globs.filter(
        (one, at) => !plain.includes(one) && String(find(project, one[0], { dot })) !== String(lists[at]),
      );
      assert.deepEqual(
        wrong.map(([ours]) => ours),
        [],
      );
      assert.ok(lists.filter((list) => list.length > 0).length > 200);
    }
  });
});
