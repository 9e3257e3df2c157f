import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { projectRoot } from '../paths.js';
import type { Input } from './input.js';
import { Random } from './random.js';
import { WORDS, words } from './words.js';

const PAGE_COUNT = 10_000;
const MEAN_PAGE_SIZE = 8000;

/** Runs of whole sections from the READMEs of the installed packages, up to three folders deep. */
export const pages: Input = {
  name: 'pages',
  path: 'docs',
  module: import.meta.filename,
  generate(target, scale) {
    const random = new Random(3);
    const sections = readmes().flatMap(splitAtHeadings);
    let written = 0;
    for (let number = 1; number <= Math.ceil(PAGE_COUNT * scale); number++) {
      // Whole sections overshoot a size, so pages are kept shorter for as long as the total is ahead.
      const isAhead = written > (number - 1) * MEAN_PAGE_SIZE;
      const size = random.length(500, MEAN_PAGE_SIZE * (isAhead ? 4 : 10));
      let text = random.chance(0.3) ? frontMatter(random) : '';
      let next = random.integer(0, sections.length - 1);
      while (text.length < size) text += sections[next++ % sections.length];

      const parents = ['part', 'chapter', 'topic'].slice(0, random.integer(1, 3));
      const folder = join(target, ...parents.map((name) => `${name}-${random.integer(1, 7)}`));
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `page-${number}.md`), text);
      written += Buffer.byteLength(text);
    }
  },
};

/** A thousand of the same pages, without what Hugo would take for its shortcodes. */
export const sitePages: Input = {
  ...pages,
  name: 'site',
  generate(target, scale) {
    pages.generate(target, scale / 10);
    for (const file of globSync('**', { cwd: target, absolute: true }))
      writeFileSync(file, readFileSync(file, 'utf8').replace(/\{\{(?=[<%])/g, '{ {'));
  },
};

function readmes(): string[] {
  const cwd = join(projectRoot, 'node_modules');
  const paths = globSync('**/readme.md', { cwd, caseSensitiveMatch: false, followSymbolicLinks: false }).sort();
  return [...new Set(paths.map((path) => readFileSync(join(cwd, path), 'utf8')))];
}

/** Each section opens with its heading. A `#` inside fenced code is no heading. */
function splitAtHeadings(markdown: string): string[] {
  const starts = [...markdown.matchAll(/^ *(`{3,}|~{3,})[^`\n]*\n[^]*?^ *\1|^#{1,6} /gm)]
    .filter(([, fence]) => fence === undefined)
    .map(({ index }) => index);
  return starts.map((start, index) => markdown.slice(start, starts[index + 1]).replace(/(?<!\n)$/, '\n'));
}

function frontMatter(random: Random): string {
  const date = new Date(random.integer(Date.UTC(2010, 0, 1), Date.UTC(2025, 0, 1))).toISOString().slice(0, 10);
  const fields = [`title: ${words(random, random.integer(2, 6))}`, `date: ${date}`];
  if (random.chance(0.6)) fields.push(`tags: [${random.pick(WORDS)}, ${random.pick(WORDS)}]`);
  if (random.chance(0.4)) fields.push(`description: "${words(random, 3)}: ${words(random, 12)}"`);
  if (random.chance(0.2)) fields.push(`sidebar:\n  order: ${random.integer(1, 40)}\n  hidden: false`);
  return `---\n${fields.join('\n')}\n---\n\n`;
}
