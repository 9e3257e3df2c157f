import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Project, ROOT } from '../support/project.js';

// Loading the compilers takes seconds, so each process runs all of the pipelines.

const PIPELINES = `import autoprefixer from 'autoprefixer';
import babel from 'gulp-babel';
import concat from 'gulp-concat';
import header from 'gulp-header';
import gulpIf from 'gulp-if';
import less from 'gulp-less';
import { nunjucksCompile } from 'gulp-nunjucks';
import postcss from 'gulp-postcss';
import rename from 'gulp-rename';
import rev from 'gulp-rev';
import gulpSass from 'gulp-sass';
import terser from 'gulp-terser';
import typescript from 'gulp-typescript';
import * as dartSass from 'sass';

const sass = gulpSass(dartSass);
const quietSass = () => sass({ logger: dartSass.Logger.silent });
const compile = () => babel({ presets: ['@babel/preset-env'] });

const plain = {
  sass: { src: 'scss/bootstrap-reboot.scss', each: () => [quietSass(), postcss([autoprefixer()])] },
  less: { src: 'less/*.less', each: () => [less()] },
  babel: { src: 'lodash/*.js', each: () => [compile(), terser(), rename({ suffix: '.min' })] },
  typescript: { src: 'ts/*.ts', each: () => [typescript({ isolatedModules: true, target: 'es2020' })] },
  concat: {
    src: 'lodash/*.js',
    each: () => [gulpIf((file) => file.stem.startsWith('_'), terser()), header('/* <%= file.relative %> */\\n')],
    steps: () => [concat('all.js')],
  },
};

export const pipelines = {
  ...plain,
  ...Object.fromEntries(Object.entries(plain).map(([name, one]) => [name + '-maps', { ...one, sourcemaps: '.' }])),
  'inline-maps': { ...plain.less, sourcemaps: true },
  nunjucks: { src: 'pages/*.njk', each: () => [nunjucksCompile({ title: 'Locks & weirs' })] },
  rev: { src: 'lodash/*.js', each: () => [rev()], steps: () => [rev.manifest()] },
  'rev-files': { src: 'lodash/*.js', each: () => [rev()] },
};`;

const GULPFILES = {
  'pipelines.mjs': PIPELINES,
  'gulpfile.mjs': `import { defineTask } from 'gulp-sluice';
import { pipelines } from './pipelines.mjs';
const needs = Object.entries(pipelines).map(([name, fields]) => defineTask({ name, ...fields, dest: 'out/' + name }));
export default defineTask({ name: 'default', needs });`,
  'peer.mjs': `import gulp from 'gulp';
import { pipelines } from './pipelines.mjs';
const tasks = Object.entries(pipelines).map(([name, { src, each, steps = () => [], sourcemaps }]) => () =>
  [...each(), ...steps(), gulp.dest('peer/' + name, { sourcemaps })].reduce(
    (stream, next) => stream.pipe(next),
    gulp.src(src, { sourcemaps: Boolean(sourcemaps) }),
  ));
export default gulp.series(tasks);`,
};

const SOURCES = {
  'less/parts/colours.less': '@water: #1f6f8b;\n.edge(@width) { border: @width solid darken(@water, 10%); }\n',
  'less/card.less': '@import "parts/colours";\n.card { .edge(2px); a { color: @water; } }\n',
  'less/menu.less': '@import "parts/colours";\n.menu { background: @water; }\n',
  'pages/parts/footer.njk': '<footer>Open daily</footer>\n',
  'pages/about.njk': '<h1>About {{ title }}</h1>\n{% include "parts/footer.njk" %}',
  'pages/index.njk': '<h1>{{ title }}</h1>\n{% include "parts/footer.njk" %}',
  'ts/gate.ts': 'export enum Gate { Open, Shut }\n',
  'ts/lock.ts': "import { Gate } from './gate';\nexport const isOpen = (gate?: Gate): boolean => gate === Gate.Open;\n",
};

const installed = (name) => path.join(ROOT, 'node_modules', name);

function projectWithSources() {
  const project = new Project({ ...GULPFILES, ...SOURCES });
  fs.cpSync(installed('bootstrap/scss'), project.path('scss'), { recursive: true });
  // None has // in a string. After that we start a new line for the map's comment, and gulp does not.
  for (const name of ['_baseClone.js', '_equalArrays.js', 'debounce.js', 'deburr.js', 'throttle.js'])
    project.write({ [`lodash/${name}`]: fs.readFileSync(installed(`lodash-es/${name}`)) });
  return project;
}

/** Runs all tasks, and gives each one's counts by its name. */
function run(project, ...args) {
  const { stderr } = project.sluice(['run', '--explain', ...args]);
  const lines = stderr.matchAll(/^(\S+) {2}(\d+ converted.*?) {2}[\d.]+ s$/gm);
  return { counts: Object.fromEntries(Array.from(lines, ([, name, counts]) => [name, counts])), stderr };
}

const tasksWhere = (counts, pattern) =>
  Object.keys(counts)
    .filter((name) => pattern.test(counts[name]))
    .sort();

describe("other packages' plugins in each", () => {
  let project, expected, names;

  before(() => {
    project = projectWithSources();
    project.gulp('--gulpfile peer.mjs');
    expected = project.tree('peer');
    names = fs.readdirSync(project.path('peer')).sort();
    assert.equal(names.length, 14);
    run(project);
  });

  it('give the bytes of gulp.src and gulp.dest, also with source maps', () => {
    assert.deepEqual(project.tree('out'), expected);
    assert.match(expected['sass-maps/bootstrap-reboot.css.map'], /_reboot\.scss/);
  });

  it('convert nothing in a second run', () => {
    const { counts, stderr } = run(project);
    assert.deepEqual(tasksWhere(counts, /^0 converted, \d+ unchanged$/), names, stderr);
  });

  it('give the same bytes from the cache, in another folder', () => {
    const clone = projectWithSources();
    const { counts, stderr } = run(clone, '--cache-dir', project.path('.sluice/cache'));
    assert.deepEqual(tasksWhere(counts, /^0 converted, \d+ restored$/), names, stderr);
    assert.deepEqual(clone.tree('out'), expected);
  });

  it('convert all sources again after a change to a Less partial or a Nunjucks include', () => {
    project.write({
      'less/parts/colours.less': SOURCES['less/parts/colours.less'].replace('#1f6f8b', '#123456'),
      'pages/parts/footer.njk': '<footer>Shut for repairs</footer>\n',
    });
    project.sluice('run less nunjucks');
    for (const name of ['card', 'menu']) assert.match(project.read(`out/less/${name}.css`), /#123456/);
    for (const name of ['about', 'index']) assert.match(project.read(`out/nunjucks/${name}.html`), /Shut for repairs/);
  });
});

describe('the source map of a task', () => {
  it('leads Node to the right line after replace, Babel, terser and concat, also from the cache', () => {
    const project = new Project({
      'src/a.js': '/* BANNER */\nglobalThis.settings = { depth: null };\n',
      'src/b.js': `/* BANNER */
globalThis.check = function (settings) {
  const depth = settings?.depth ?? 0;
  console.log('@VERSION@', depth);
  throw new Error('too shallow');
};
globalThis.check(globalThis.settings);
`,
      'gulpfile.mjs': `import babel from 'gulp-babel';
import concat from 'gulp-concat';
import { defineTask, replace } from 'gulp-sluice';
import terser from 'gulp-terser';
export default defineTask({
  name: 'scripts',
  src: 'src/*.js',
  each: () => [
    replace('BANNER', 'Lock keeper\\n\\nMIT licence'),
    replace('@VERSION@', '1.2.0-beta.12345'),
    babel({ presets: ['@babel/preset-env'] }),
    terser(),
  ],
  steps: () => [concat('app.js')],
  sourcemaps: '.',
  dest: 'dist',
});`,
    });
    for (const counts of ['2 converted', '0 converted, 2 restored']) {
      assert.equal(run(project).counts.scripts, counts);
      const { stdout, stderr } = project.run(process.execPath, ['--enable-source-maps', 'dist/app.js']);
      assert.equal(stdout, '1.2.0-beta.12345 0\n');
      assert.deepEqual(stderr.match(/(?<=^ +at .*)\bb\.js:\d+:\d+/gm), ['b.js:5:9', 'b.js:7:12']);
      fs.renameSync(project.path('.sluice/cache'), project.path('kept'));
      for (const made of ['dist', '.sluice']) fs.rmSync(project.path(made), { recursive: true });
      fs.mkdirSync(project.path('.sluice'));
      fs.renameSync(project.path('kept'), project.path('.sluice/cache'));
    }
  });
});

describe('examples/web', () => {
  it('builds, and converts only the styles after a change to a partial', () => {
    const project = new Project();
    for (const name of ['src', 'gulpfile.mjs', 'package.json'])
      fs.cpSync(path.join(ROOT, 'examples/web', name), project.path(name), { recursive: true });
    const build = () => project.sluice('run', { env: { NODE_ENV: 'production' } }).stderr;

    build();
    const dist = project.tree('dist');
    assert.deepEqual(Object.keys(dist), ['app.js', 'app.js.map', 'index.html', 'main.css', 'main.css.map']);
    assert.match(dist['main.css'], /-webkit-user-select:none/);
    assert.match(dist['app.js'], /textContent="Version 1\.2\.0"/);
    assert.doesNotMatch(dist['app.js'], /\?\?/);
    assert.deepEqual(JSON.parse(dist['app.js.map']).sources, ['estimate.js', 'form.js']);

    project.write({ 'src/styles/_theme.scss': '$water: #123456;\n$gap: 1rem;\n' });
    assert.match(build(), /^scripts {2}0 converted, 2 unchanged/m);
    assert.match(project.read('dist/main.css'), /#123456/);
  });
});
