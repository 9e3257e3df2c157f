import assert from 'node:assert/strict';
import fs from 'node:fs';
import { duringWatch, oneTask, Project } from '../support/project.js';

const SASS = "import * as compiler from 'sass'; import gulpSass from 'gulp-sass'; const sass = gulpSass(compiler);";
const imports = (...names) => names.map((name) => `import $${name} from 'gulp-${name}';`).join('');

describe("an error from another package's plugin", () => {
  for (const [name, steps, before, [extension, good, bad], message] of [
    [
      'gulp-sass with logError',
      "sass().on('error', sass.logError)",
      SASS,
      ['scss', 'a { b: c }', 'a {\n  b: $typo }'],
      /^in\/a\.scss:2:6: .*\(gulp-sass, in task job\)/m,
    ],
    [
      'gulp-terser after gulp-plumber',
      '$plumber(), $terser()',
      imports('plumber', 'terser'),
      ['js', 'f(1)', '\nf(1 1)'],
      /^in\/a\.js:2:5: .*\(terser, in task job\)/m,
    ],
    [
      'gulp-terser inside gulp-if',
      "$if('*.js', $terser())",
      imports('if', 'terser'),
      ['js', 'f(1)', '\nf(1 1)'],
      /^in\/a\.js:2:5: .*\(terser, in task job\)/m,
    ],
  ]) {
    it(`from ${name} names its place, removes nothing and is not recorded`, () => {
      const [first, second] = [`in/a.${extension}`, `in/b.${extension}`];
      const files = { [first]: good, [second]: good };
      const project = new Project({ ...oneTask(`cacheKey: 1, steps: () => [${steps}]`, before), ...files });
      project.sluice('run');
      const outputs = project.tree('out');
      project.write({ [first]: bad });
      fs.rmSync(project.path(second));
      for (const args of ['run', 'run --keep-going']) {
        const { stderr } = project.sluice(args, { exit: 2, env: { NO_COLOR: undefined, FORCE_COLOR: '1' } });
        assert.doesNotMatch(stderr, /\\(x1b|u001b|e)/i);
        assert.match(stderr.replaceAll(/\p{Cc}\[\d+m/gu, ''), message);
        assert.deepEqual(project.tree('out'), outputs);
      }
    });
  }
});

describe('an error in a Sass partial', () => {
  it('names the partial', () => {
    const files = { 'in/a.scss': "@use 'my pärt' as part;", 'in/_my pärt.scss': '\n\na { b: $typo }' };
    const { stderr } = new Project({ ...oneTask('steps: () => [sass()]', SASS), ...files }).sluice('run', { exit: 2 });
    assert.match(stderr, /^in\/_my pärt\.scss:3:8: /);
  });
});

describe('a plugin that skips files', () => {
  for (const name of ['changed', 'newer', 'cached']) {
    it(`gulp-${name} gets a warning and costs no output`, () => {
      const task = oneTask(`steps: () => [$${name}('out'), uppercase()]`, imports(name));
      const project = new Project({ ...task, 'in/a': 'a', 'in/b': 'b', 'in/c': 'c' });
      return duringWatch(project, async ({ first, after }) => {
        assert.match(first, new RegExp(`take gulp-${name} out`));
        await after(() => project.write({ 'in/d': 'd' }));
        await after(() => fs.rmSync(project.path('in/c')));
        assert.deepEqual(project.tree('out'), { a: 'A', b: 'B', d: 'D' });
      });
    });
  }
});

describe('a throw after one of our steps', () => {
  for (const [how, transform] of Object.entries({
    'at once': '(file, _, done) => done(null, check(file))',
    'in an async function': 'async (file, _, done) => done(null, check(await file))',
    'in a timer': '(file, _, done) => void setTimeout(() => done(null, check(file)))',
    'in a promise that nobody awaits':
      '(file, _, done) => void Promise.resolve(file).then(check).then(() => done(null, file))',
  })) {
    it(`${how} does not end a watch`, () => {
      const before = `import { Transform } from 'node:stream';
const check = (file) => { if (String(file.contents) === 'BAD') throw new Error('no good'); return file; };`;
      const steps = `steps: () => [uppercase(), new Transform({ objectMode: true, transform: ${transform} })]`;
      const project = new Project({ ...oneTask(steps, before), 'in/a': 'a', 'in/b': 'b' });
      return duringWatch(project, async ({ after }) => {
        assert.match(await after(() => project.write({ 'in/b': 'bad' })), /^in\/b: no good .*in task job/m);
        await after(() => project.write({ 'in/b': 'good' }));
        assert.deepEqual(project.tree('out'), { a: 'A', b: 'GOOD' });
      });
    });
  }
});
