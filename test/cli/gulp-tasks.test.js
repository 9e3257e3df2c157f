import assert from 'node:assert/strict';
import fs from 'node:fs';
import { duringWatch, Project, until } from '../support/project.js';

const HEAD = `const gulp = require('gulp');
const { defineTask } = require('gulp-sluice');
const say = (word) => async () => console.log(word);
const copy = defineTask({ name: 'copy', src: 'in/*', dest: 'out' });
`;
const withGulp = (code) => new Project({ 'gulpfile.js': HEAD + code, 'in/a.txt': 'a' });
const lines = ({ stderr }) =>
  stderr
    .replace(/ {2}[\d.]+ s$/gm, '')
    .split('\n')
    .slice(0, -1);

describe('sluice run in place of gulp', () => {
  it('gives each task of a series one line', () => {
    const project = withGulp(`gulp.task('css:min', say('css')); gulp.task('alias', copy);
      exports.default = gulp.series('css:min', gulp.parallel(async function inner() {}), copy, 'alias');`);
    assert.deepEqual(lines(project.sluice('run')), [
      'css:min  done',
      'inner  done',
      'copy  1 converted',
      'copy  0 converted, 1 unchanged',
      'default  done',
    ]);
    assert.deepEqual(lines(project.sluice('run alias')), ['copy  0 converted, 1 unchanged']);
    assert.equal(project.sluice('run --quiet').stderr, '');
  });

  it('serves lastRun, listeners, registries and names of exports as gulp does', () => {
    const project = withGulp(`class Binding extends require('undertaker-registry') {
        set(name, task) { return super.set(name, task.bind({ name })); }
      }
      gulp.registry(new Binding());
      gulp.on('stop', ({ name, branch }) => branch || console.log('>', name));
      gulp.task('bound', async function () { console.log('> this', this.name); });
      exports.first = async () => {};
      exports.second = (done) => { console.log('>', gulp.lastRun('first') > 0); gulp.series('first')(done); };`);
    const said = ({ stdout }) => stdout.match(/^> .*/gm);
    const expected = ['> this bound', '> bound', '> first', '> true', '> first', '> second'];
    assert.deepEqual(said(project.gulp('--series bound first second')), expected);
    assert.deepEqual(said(project.sluice('run --series bound first second')), expected);
  });

  it('passes on what follows --, and none of its own flags', () => {
    const project = withGulp('exports.a = exports.b = say(process.argv.slice(2).join(" "));');
    assert.equal(project.sluice('run --force -- a --env live --watch -- b').stdout, 'a --env live --watch -- b\n');
    assert.equal(project.sluice('run -- b').stdout, 'b\n');
    assert.match(project.sluice('run a --production', { exit: 2 }).stderr, /for the gulpfile, put -- before it/);
  });

  it('runs --series in turn, a task again if it is named again, and none after a failure', () => {
    const project = withGulp(`exports.slow = (done) => setTimeout(() => done(console.log('slow')), 30);
      exports.fast = say('fast'); exports.bad = (done) => done('no');`);
    assert.equal(project.sluice('run --series slow fast slow bad fast', { exit: 2 }).stdout, 'slow\nfast\nslow\n');
  });

  it("keeps the gulpfile's exit code, and prints what plugins log", () => {
    const project = withGulp(`const log = require('gulplog');
      exports.default = async () => { log.warn('%d problems', 2); process.exitCode = 3; };`);
    assert.deepEqual(lines(project.sluice('run', { exit: 3 })), ['2 problems', 'default  done']);
  });

  it('tells a failure deep in a series once, and ends although a watch was started', () => {
    const project = withGulp(`gulp.task('bad', (done) => done('no'));
      gulp.task('build', gulp.series(gulp.parallel('bad', copy)));
      exports.default = gulp.series(async function serve() { gulp.watch('in/*', copy); }, 'build');`);
    const result = project.sluice('run', { exit: 2 });
    assert.deepEqual(lines(result).sort(), ['copy  1 converted', 'serve  done', 'sluice: task bad failed: no']);
  });

  it('tells a failure once under --watch', () => {
    const project = withGulp("exports.default = gulp.series(copy, function bad(done) { done('no'); });");
    return duringWatch(project, ({ first }) => assert.equal(first.match(/failed/g).length, 1, first));
  });

  it('follows a gulp that only a task loads', () => {
    const project = new Project({
      'gulpfile.js':
        "exports.default = (done) => require('gulp').series(function bad(end) { end({ message: 'no' }); })(done);",
    });
    assert.deepEqual(lines(project.sluice('run', { exit: 2 })), ['sluice: task bad failed: no']);
  });

  it('tells the failure of a task in a gulp instance of its own', () => {
    const project = withGulp("exports.default = new gulp.Gulp().series((done) => done('no'));");
    assert.deepEqual(lines(project.sluice('run', { exit: 2 })), ['sluice: task default failed: no']);
  });

  it('names the tasks that never finish', () => {
    const { stderr } = withGulp('exports.default = gulp.series(function forgets() {});').sluice('run', { exit: 2 });
    assert.match(stderr, /never finished.*default, forgets/);
  });

  it('lets a gulp.watch live on after each failure', async () => {
    const project =
      withGulp(`const check = (done) => done(require('fs').readFileSync('in/a.txt', 'utf8') === 'bad' && 'no');
      exports.default = () => { gulp.watch('in/*', { delay: 0 }, gulp.series(check, copy)).on('ready', say('ready')); };`);
    const child = project.start('run');
    await until(() => child.output.includes('ready'));
    for (const [text, message] of [
      ['bad', 'task check failed: no'],
      ['bad', 'task check failed: no'],
      ['good', 'copy  1 converted'],
    ]) {
      child.errors = '';
      // gulp's watcher drops a change that closely follows another.
      const saving = setInterval(() => project.write({ 'in/a.txt': text }), 100);
      await until(() => child.errors.includes(message)).finally(() => clearInterval(saving));
    }
    child.kill('SIGINT');
    assert.equal(await child.ended, 130);
    assert.equal(project.read('out/a.txt'), 'good');
  });
});

describe("the tasks in gulp's series", () => {
  const code = `gulp.task('lint', Object.assign(say('lint'), { description: 'Check it' }));
    gulp.task('build', gulp.series('lint', gulp.parallel(copy, function inner() {})));
    exports.default = exports.all = gulp.series('build');`;

  it('show in sluice graph', () => {
    const tree = `lint  Check it
build
└── <series>
    ├── lint
    └── <parallel>
        ├── copy
        └── inner
all, default
└── <series>
    └── build (see above)
`;
    assert.equal(withGulp(code).sluice('graph').stdout, tree);
  });

  it('are cleaned by its name', () => {
    const project = withGulp(`exports.copy = copy; ${code}`);
    project.sluice('run copy');
    assert.match(project.sluice('clean all').stderr, /task inner is a function/);
    assert.deepEqual(project.tree('out'), {});
  });
});

describe('the gulpfile that sluice run finds', () => {
  const task = 'async () => console.log(process.cwd(), process.env.INIT_CWD)';
  const imports = { 'tasks/one.js': "export { default } from './two';", 'tasks/two.js': `export default ${task};` };
  const requireAll = { 'node_modules/require-all/index.js': 'module.exports = (name) => module.parent.require(name);' };

  for (const [name, code] of [
    ['Gulpfile.js', `exports.default = ${task};`],
    ['gulpfile.js/index.js', `require('gulp').task('default', ${task});`],
    ['gulpfile.ts/index.ts', `import gulp from 'gulp'; gulp.task('default' as string, ${task});`],
    ['gulpfile.mjs', `import { task } from 'gulp'; task('default', ${task});`],
    ['gulpfile.babel.js', "import one from './tasks/one'; export default one;"],
    [
      'gulpfile.babel.js/index.js',
      "import gulp from 'gulp'; import one from '../tasks/one'; gulp.task('default', one);",
    ],
    ['gulpfile.esm.js', "import all from 'require-all'; module.exports = all('./tasks/one');"],
  ]) {
    it(`may be ${name}, in a folder above`, () => {
      const project = new Project({ ...imports, ...requireAll, [name]: code });
      const cwd = project.path('tasks');
      assert.equal(project.sluice('run', { cwd }).stdout, `${project.folder} ${cwd}\n`);
    });
  }

  it('loads neither gulp nor a compiler unless it needs them', () => {
    const project = new Project({
      'gulpfile.js': 'exports.default = async () => console.log(Object.keys(require.cache).join("\\n"));',
    });
    const { stdout } = project.sluice('run');
    assert.match(stdout, /gulpfile\.js/);
    assert.doesNotMatch(stdout, /node_modules[\\/](gulp|jiti)[\\/]/);
  });

  it('is refused if it is a folder without an index', () => {
    const project = new Project();
    fs.mkdirSync(project.path('gulpfile.js'));
    assert.match(project.sluice('run', { exit: 2 }).stderr, /^gulpfile\.js: .*needs an index\.js/);
  });
});
