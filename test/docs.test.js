import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import Slugger from 'github-slugger';
import { crawl } from './site/crawl.js';
import { GULP, Project, ROOT } from './support/project.js';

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

function projectWith(...names) {
  const project = new Project();
  for (const name of names) fs.cpSync(path.join(ROOT, name), project.path(name), { recursive: true });
  return project;
}

const withoutTimes = (text) => text.replace(/\d+\.\d s$/gm, '0.0 s').trimEnd();

/**
 * A `console` block holds commands with what they print. A `js` block is a program, and a `text` block after it
 * is what it prints. A block that opens with a file name in a comment is saved for the blocks that follow.
 */
function runExamples(page) {
  // The README's reader has only installed the package.
  const project = page === 'README.md' ? new Project() : projectWith('examples');
  const blocks = [...textOf(page).matchAll(/^(`{3,})(\w*)\n([^]*?)^\1$/gm)].map(([, , language, code]) => ({
    language,
    code,
  }));
  blocks.forEach(({ language, code }, index) => {
    const name = /^(?:\/\/|<!--) ([\w./-]+\.\w+)(?: -->)?\n/.exec(code);
    if (name) {
      project.write({ [name[1]]: code.slice(name[0].length) });
    } else if (language === 'js') {
      project.write({ 'example.mjs': code });
      const { status, stdout, stderr } = project.run(process.execPath, ['example.mjs']);
      assert.equal(status, 0, stderr);
      if (blocks[index + 1]?.language === 'text') assert.equal(stdout.trimEnd(), blocks[index + 1].code.trimEnd());
    } else if (language === 'console') {
      for (const [, command, printed] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const { stdout, stderr } = project.shell(`gulp() { node "${GULP}" --silent "$@"; }\n${command}`);
        assert.equal(withoutTimes(stdout + stderr), withoutTimes(printed), `$ ${command}\n${stdout}${stderr}`);
      }
    }
  });
}

describe('the docs', () => {
  for (const page of pages.filter((one) => /^```(console|js)$/m.test(textOf(one)))) {
    it(`have examples that work in ${page}`, () => runExamples(page));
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
