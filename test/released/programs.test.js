import assert from 'node:assert/strict';
import fs from 'node:fs';
import { projectWith, runExamples } from '../support/examples.js';

// The file holds the gulpfile and the manual's examples of release 0.1.0. It is never written anew.
// The state that the release stored is opened in test/cache/migrate.test.js.
const { gulpfile, examples } = JSON.parse(fs.readFileSync(new URL('0.1.0.json', import.meta.url), 'utf8'));

describe('a program written for release 0.1.0', () => {
  for (const [page, blocks] of Object.entries(examples))
    it(`works as its ${page} says`, () => runExamples(page, blocks));

  it('works as a gulpfile, under sluice run and under gulp', () => {
    for (const run of [(project) => project.sluice('run'), (project) => project.gulp('default')]) {
      const project = projectWith('examples', 'LICENSE', '.gulp.cjs');
      project.write({
        'gulpfile.ts': gulpfile,
        'README.md': '[Tasks](docs/tasks.md)',
        'docs/tasks.md': '# Tasks',
        'docs/a.svg': '',
      });
      assert.match(run(project).stdout, /The results are in build/);
      assert.equal(project.read('build/signs/lock-keeper.txt'), 'GREASE THE UPPER PADDLE\nORDER NEW MITRE SEALS\n');
      assert.match(project.read('build/data/posts.json'), /"12\/31\/2017 19:03:33"/);
      assert.match(project.read('build/site/README.html'), /href="docs\/tasks\.html"/);
      assert.ok(project.has('build/site/LICENSE') && project.has('build/site/docs/a.svg'));
    }
  });
});
