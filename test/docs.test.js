import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import Slugger from 'github-slugger';
import { crawl } from './site/crawl.js';
import { projectWith, runExamples } from './support/examples.js';
import { GULP, ROOT } from './support/project.js';

const pages = [
  'README.md',
  ...fs
    .readdirSync(path.join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => fs.readFileSync(path.join(ROOT, page), 'utf8');
const proseOf = (page) => textOf(page).replace(/^(`{3,})[^]*?^\1/gm, '');

/** The relative ones, of links and images. */
function linksIn(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '');
  return Array.from(prose.matchAll(/(?<=\]\()[^):]+(?=\))|(?<=src=")[^":]+(?=")/g), ([link]) => link);
}

function anchorsIn(page) {
  const slugger = new Slugger();
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) => slugger.slug(heading));
}

const blocksIn = (page) =>
  Array.from(textOf(page).matchAll(/^(`{3,})(\w*)\n([^]*?)^\1$/gm), ([, , language, code]) => ({ language, code }));

describe('the docs', () => {
  for (const page of pages.filter((one) => /^```(console|js)$/m.test(textOf(one)))) {
    it(`have examples that work in ${page}`, () => runExamples(page, blocksIn(page)));
  }

  it('link only to files and headings that exist', () => {
    const broken = pages.flatMap((page) =>
      linksIn(page)
        .filter((link) => {
          const [file, anchor] = link.split('#');
          const target = file === '' ? page : path.join(path.dirname(page), file);
          return !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsIn(target).includes(anchor));
        })
        .map((link) => `${page}: ${link}`),
    );
    assert.deepEqual(broken, []);
  });

  it('are all listed in the README', () => {
    assert.deepEqual(
      pages.filter((page) => !linksIn('README.md').includes(page)),
      ['README.md', 'docs/README.md', 'docs/SUMMARY.md'],
    );
  });
});

describe("the project's gulpfile", () => {
  it('gives the same results under sluice run and under gulp', () => {
    const [ours, gulps] = [1, 2].map(() => projectWith('examples', 'docs', 'gulpfile.ts', '.gulp.cjs'));
    assert.match(ours.sluice('run').stdout, /The results are in build/);
    assert.equal(gulps.run(process.execPath, [GULP]).status, 0);
    assert.deepEqual(gulps.tree('build'), ours.tree('build'));
    assert.equal(ours.read('build/signs/lock-keeper.txt'), 'GREASE THE UPPER PADDLE\nORDER NEW MITRE SEALS\n');
    assert.match(ours.read('build/data/posts.json'), /"12\/31\/2017 19:03:33"/);
    assert.match(ours.read('build/site/index.html'), /href="tasks\.html"/);
    assert.deepEqual(crawl(ours.tree('build/site')).dead, []);
  });
});
