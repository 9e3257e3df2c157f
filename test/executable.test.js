import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { manyFiles, Project, ROOT, until } from './support/project.js';
import { REPORT_WORKERS } from './support/threads.js';

const IS_SHARED_LIBRARY = process.config.variables.node_shared;

describe('the executable, on a Node that is a shared library', () => {
  it('is refused, with advice', function () {
    if (!IS_SHARED_LIBRARY) this.skip();
    const project = new Project();
    const script = ['scripts/executable.js', project.path('sluice')];
    const { status, stderr } = spawnSync(process.execPath, script, { cwd: ROOT, encoding: 'utf8' });
    assert.equal(status, 2);
    assert.match(stderr, /shared library.*nodejs\.org/);
    assert.deepEqual(project.tree(), {});
  });
});

describe('the executable', function () {
  // Not where the other tests' projects lie, as they have packages above them.
  let home, program, env;
  const project = (files) => new Project(files, fs.mkdtempSync(path.join(home, 'project-')));

  function sluice(where, args, { input = '', ...more } = {}) {
    const { status, stdout, stderr } = where.run(program, args, { input, env: { ...env, ...more } });
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(stderr, /warning/i);
    return stdout + stderr;
  }

  /** Starts a command, and ends it after the story. */
  async function during(where, args, story) {
    const child = spawn(program, args, { cwd: where.folder, env });
    const ended = once(child, 'close');
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    try {
      await story(() => output);
    } finally {
      child.kill('SIGINT');
      await ended;
    }
  }

  before(function () {
    if (IS_SHARED_LIBRARY) this.skip();
    home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'sluice-executable-')));
    program = path.join(home, 'sluice.exe');
    env = { PATH: '', NODE_PATH: '', XDG_CACHE_HOME: path.join(home, 'cache') };
    execFileSync(process.execPath, ['scripts/executable.js', program], { cwd: ROOT, stdio: 'pipe' });
  });
  after(() => home && fs.rmSync(home, { recursive: true, force: true }));

  it('runs each plugin in an empty folder, and unpacks itself once', () => {
    const empty = project();
    for (const [args, input, output] of [
      [['--version'], '', /^\d+\.\d+\.\d+\n$/],
      [['uppercase'], 'straße', /^STRASSE$/],
      [['replace', '(a)+', '<$1>'], 'baa', /^b<a>$/],
      [['match', 'b'], 'a\nb\n', /^b\n$/],
      [['jq', '-c', '[paths]'], '{"a":[1]}', /^\[\["a"\],\["a",0\]\]\n$/],
      [['dates', '--zone', 'Asia/Tokyo'], 'at 2020-01-01T00:00:00Z', /09:00:00/],
      [['markdown', '--math', '--highlight'], '---\na: [{b: 1}]\n---\n$x$\n```js\nlet a\n```', /<math[^]*keyword/],
      [['template'], '{{ 1 | plus: 2 }}', /^3$/],
    ]) {
      assert.match(sluice(empty, args, { input }), output);
    }
    assert.deepEqual(empty.tree(), {});
    assert.equal(fs.readdirSync(path.join(home, 'cache/gulp-sluice')).length, 1);
  });

  it('starts workers', () => {
    const pages = project({
      ...manyFiles(
        1500,
        (index) => `in/${index}.md`,
        (index) => `*${index}*`,
      ),
      'threads.cjs': REPORT_WORKERS,
    });
    const output = sluice(pages, ['markdown', 'in', '-o', 'out', '--jobs', '2'], { NODE_OPTIONS: '-r ./threads.cjs' });
    assert.match(output, /a worker answered/);
    assert.equal(pages.read('out/1499.html'), '<p><em>1499</em></p>\n');
  });

  it('builds a site, and serves a folder', async () => {
    const docs = project({ 'docs/index.md': '# Home' });
    sluice(docs, ['site', 'docs', '-o', 'out']);
    assert.match(docs.read('out/index.html'), /<title>Home/);
    await during(docs, ['serve', 'docs', '--port', '0'], async (output) => {
      await until(() => output().includes('\n'));
      assert.match(await (await fetch(`${output().trim()}/index.md`)).text(), /<h1/);
    });
  });

  it('gives a gulpfile the package, also in a watch', async () => {
    const tasks = project({
      'in/a': 'a',
      'gulpfile.mjs': `import { defineTask } from 'gulp-sluice';
        import uppercase from 'gulp-sluice/uppercase';
        export default defineTask({ name: 'job', src: 'in/*', dest: 'out', each: () => [uppercase()] });`,
    });
    assert.match(sluice(tasks, ['run']), /1 converted/);
    await during(tasks, ['run', '--watch'], async (output) => {
      await until(() => output().includes('watching for changes'));
      assert.doesNotMatch(output(), /1 converted/);
      tasks.write({ 'in/b': 'b' });
      await until(() => tasks.has('out/b'));
    });
    assert.deepEqual(tasks.tree('out'), { a: 'A', b: 'B' });
  });

  it('keeps no code in a cache that others can write to', function () {
    if (!process.getuid) this.skip();
    const shared = project({ 'gulp-sluice/other': '', 'tmp/other': '' });
    fs.chmodSync(shared.path('gulp-sluice'), 0o777);
    const settings = { input: 'a', XDG_CACHE_HOME: shared.folder, TMPDIR: shared.path('tmp') };
    assert.equal(sluice(shared, ['uppercase'], { ...settings, NODE_DISABLE_COMPILE_CACHE: '1' }), 'A');
    assert.deepEqual(Object.keys(shared.tree()), ['gulp-sluice/other', 'tmp/other']);
  });
});
