import assert from 'node:assert/strict';
import fs from 'node:fs';
import { defineTask, uppercase } from 'gulp-sluice';
import { gulpfile, manyFiles, oneTask, Project } from '../support/project.js';

/** Reports on stdout how many workers the process started. */
const COUNT_WORKERS =
  "let workers = 0; process.on('worker', () => workers++).on('exit', () => fs.writeSync(1, `${workers}`));";

describe('defineTask', () => {
  it('is a gulp task', () => {
    const made = defineTask({ name: 'all', description: 'Everything', needs: [] });
    assert.deepEqual([made.displayName, made.description, made() instanceof Promise], ['all', 'Everything', true]);
  });

  it('gives its steps real streams, and loads no package for them', () => {
    const project = new Project({
      'in/a': 'a',
      'gulpfile.cjs': `const { defineTask, uppercase } = require('gulp-sluice');
        const step = () => {
          const stream = uppercase();
          console.log(require('util').types.isProxy(stream), stream instanceof require('stream').Transform);
          return stream;
        };
        process.on('exit', () => console.log(Object.keys(require.cache).filter((file) => /node_modules.(vinyl|readable-stream|through2)/.test(file))));
        exports.default = defineTask({ name: 'job', src: 'in/*', dest: 'out', steps: () => [step()] });`,
    });
    assert.deepEqual([project.sluice('run').stdout, project.read('out/a')], ['false true\n[]\n', 'A']);
  });

  it('refuses a spec that makes no sense', () => {
    for (const [spec, message] of [
      [{ src: 'a', dest: 'b' }, /name must be/],
      [{ name: 'x', src: 'a' }, /needs dest/],
      [{ name: 'x', src: 'a', dest: 'b', inPlace: true }, /cannot be combined/],
      [{ name: 'x', src: 'a', run() {} }, /cannot be combined/],
      [{ name: 'x', src: 'a', dest: 'b', steps: [uppercase()] }, /steps must be a function/],
      [{ name: 'x', src: 'a', dset: 'b' }, /did you mean "dest"/],
    ]) {
      assert.throws(() => defineTask(spec), { code: 'OPTION', message });
    }
  });

  const routes = {
    'our steps': "replace('a', 'b')",
    'a function': "replace('a', () => 'b')",
    'a listener on the stream': "replace('a', 'b').on('data', () => {})",
    "another package's plugin": "gulpReplace('a', 'b')",
  };
  for (const [route, step] of Object.entries(routes)) {
    it(`gives the same files with ${route}`, () => {
      const project = new Project({
        ...oneTask(`steps: () => [${step}, markdown(), uppercase()]`, "import gulpReplace from 'gulp-replace';"),
        'in/one.md': '*a*',
        'in/sub/two.md': '',
      });
      fs.chmodSync(project.path('in/one.md'), 0o606);
      project.sluice('run');
      assert.deepEqual(project.tree('out'), { 'one.html': '<P><EM>B</EM></P>\n', 'sub/two.html': '' });
      assert.equal(fs.statSync(project.path('out/one.html')).mode & 0o777, 0o606);
    });
  }

  it('starts workers for a large job only, with the same results and warnings', () => {
    const inputs = (count) =>
      manyFiles(
        count,
        (index) => `in/${index}`,
        (index) => (index % 500 ? `a${index}` : Buffer.of(0xe9)),
      );
    const code = gulpfile(
      `${COUNT_WORKERS} export default defineTask({ name: 'job', src: 'in/*', steps: () => [uppercase()], dest: 'out' });`,
    );
    assert.equal(new Project({ ...code, ...inputs(1) }).sluice('run --jobs 2').stdout, '0');
    const [alone, together] = ['1', '2'].map((jobs) => {
      const project = new Project({ ...code, ...inputs(2000) });
      const { stdout, stderr } = project.sluice(['run', '--jobs', jobs]);
      return { workers: stdout, tree: project.tree('out'), warnings: stderr.match(/warning: .*/g).sort() };
    });
    assert.deepEqual(together, { ...alone, workers: '1' });
    assert.deepEqual([alone.workers, alone.tree[1999], alone.warnings.length], ['0', 'A1999', 4]);
  });

  it('tells listeners of matches and warnings', () => {
    const steps =
      "[match(/\\w/).on('match', (m) => console.log(m.file, m.text)).on('warning', (w) => console.log(w.code))]";
    const { stdout } = new Project({ ...oneTask(`steps: () => ${steps}`), 'in/a': Buffer.of(0x78, 0xe9, 0x20) }).sluice(
      'run',
    );
    assert.equal(stdout, 'ENCODING\na x\n');
  });

  it('lets a plugin join files', () => {
    const join = `let all; const join = objectTransform(async (file) => { all ? (all.contents = Buffer.concat([all.contents, file.contents])) : (all = file); }, async () => all); return [uppercase(), join];`;
    const project = new Project({
      ...oneTask(`steps() { ${join} }`),
      ...manyFiles(
        40,
        (index) => `in/${index + 10}`,
        () => 'a',
      ),
    });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { 10: 'A'.repeat(40) });
  });

  it("fails when another package's plugin does, wherever it stands", () => {
    const broken = "objectTransform(async () => { throw new Error('no good'); })";
    for (const steps of [`[${broken}]`, `[${broken}, uppercase()]`]) {
      assert.match(
        new Project({ ...oneTask(`steps: () => ${steps}`), 'in/a': 'a' }).sluice('run', { exit: 2 }).stderr,
        /no good/,
      );
    }
  });

  it('leaves an output alone whose bytes would not change, and replaces one that differs late', () => {
    const long = 'A'.repeat(300_000);
    const project = new Project({
      ...oneTask('steps: () => [uppercase()]'),
      'in/same': 'a',
      'out/same': 'A',
      'in/late': `${long}b`,
      'out/late': `${long}C`,
      'in/short': 'a',
      'out/short': 'AB',
    });
    const before = fs.statSync(project.path('out/same'));
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { late: `${long}B`, same: 'A', short: 'A' });
    assert.equal(fs.statSync(project.path('out/same')).ino, before.ino);
  });

  it('never overwrites a source, under any name', () => {
    const links = { 'the same folder': [], 'a linked folder': ['in', 'out'], 'a linked file': ['../out/b', 'in/b'] };
    for (const [way, [target, link]] of Object.entries(links)) {
      const project = new Project({
        ...oneTask(`steps: () => [uppercase()], dest: '${link ? 'out' : 'in'}'`),
        'in/a': 'a',
        ...(way === 'a linked file' && { 'out/b': 'b' }),
      });
      if (link) fs.symlinkSync(target, project.path(link));
      const before = project.tree('in');
      assert.match(project.sluice('run', { exit: 2 }).stderr, /would overwrite the source/, way);
      assert.deepEqual(project.tree('in'), before);
    }
  });

  it('does not take its own outputs for sources', () => {
    const project = new Project({ ...oneTask("dest: 'in/out'"), 'in/a': 'a', 'in/out/old': '' });
    project.sluice('run');
    assert.deepEqual(Object.keys(project.tree('in')), ['a', 'out/a', 'out/old']);
  });

  it('edits in place through symlinks, each file once', () => {
    const project = new Project({
      ...oneTask("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]"),
      'in/file': 'a',
    });
    fs.symlinkSync('file', project.path('in/a-link'));
    project.sluice('run');
    assert.deepEqual([project.read('in/file'), fs.readlinkSync(project.path('in/a-link'))], ['aa', 'file']);
  });

  it('does not edit a file again when a link to it appears', () => {
    const project = new Project({
      ...oneTask("dest: undefined, inPlace: true, steps: () => [replace('x', 'xx')]"),
      'in/b': 'x',
    });
    project.sluice('run');
    fs.symlinkSync('b', project.path('in/a'));
    project.sluice('run');
    assert.equal(project.read('in/b'), 'xx');
  });

  it('refuses to edit its own input in place', () => {
    const project = new Project({ ...oneTask("dest: undefined, inPlace: true, inputs: 'in/a'"), 'in/a': 'x' });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /in\/a: .*its own inputs/);
  });

  it('refuses to rename in place', () => {
    const project = new Project({
      ...oneTask('dest: undefined, inPlace: true, steps: () => [markdown()]'),
      'in/a.md': 'a',
    });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /a\.html/);
    assert.deepEqual(project.tree('in'), { 'a.md': 'a' });
  });
});
