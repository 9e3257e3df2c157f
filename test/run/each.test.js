import assert from 'node:assert/strict';
import { calls, converted, eachProject, remove } from '../support/each.js';
import { manyFiles } from '../support/project.js';

const MARK = `each: () => [add(() => read('side'))]`;
const CONCAT = `import concat from 'gulp-concat';`;

describe('each', () => {
  it('gives none, one or several outputs, and removes those that it gives no more', () => {
    const split = `(file) => String(file.contents).split(' ').filter(Boolean).map((stem) => Object.assign(file.clone(), { stem }))`;
    const project = eachProject(`each: () => [false, ${split}, null]`, { 'in/a': 'x y', 'in/c': '' });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { b: 'b', x: 'x y', y: 'x y' });
    project.write({ 'in/a': 'y', 'in/b': '' });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { y: 'y' });
  });

  it('runs steps only when a result, or what they read, has changed', () => {
    const trim = `(file) => { file.contents = Buffer.from(String(file.contents).trim()); }`;
    const project = eachProject(
      `each: () => [${trim}], steps: () => [concat('z'), add(() => read('side'))]`,
      {},
      CONCAT,
    );
    const after = (files) => (project.write(files), converted(project) && project.read('out/z'));
    assert.equal(after({}), 'a\nb-');
    assert.equal(after({ 'in/a': 'a ' }), '');
    assert.equal(after({ 'in/a': 'c' }), 'c\nb-');
    assert.equal(after({ side: '1' }), 'c\nb1');
    remove(project, '.sluice/cache');
    remove(project, 'in/a');
    assert.equal(after({}), 'b1');
  });

  it("hands file.data and gulp-rev's properties on from the cache", () => {
    const note = `(file) => { file.data = { at: new Date(5) }; }`;
    const check = `(file) => { if (file.data.at.getTime() !== 5) throw new Error('lost'); }`;
    const fields = `each: () => [add(() => ''), ${note}, rev()], steps: () => [${check}, rev.manifest()]`;
    const project = eachProject(fields, {}, `import rev from 'gulp-rev';`);
    converted(project);
    const first = project.tree('out');
    assert.deepEqual(Object.keys(JSON.parse(first['rev-manifest.json'])), ['a', 'b']);
    remove(project, 'out');
    assert.deepEqual([converted(project), project.tree('out')], ['', first]);
  });

  for (const [what, data, use] of [
    ['a function', `{ get: () => 'x' }`, 'file.data.get()'],
    ['a Map', `new Map([[1, 'x']])`, 'file.data.get(1)'],
    ['a symbol', `{ [Symbol.for('s')]: 'x' }`, `file.data[Symbol.for('s')]`],
    ['a hidden property', `Object.defineProperty({}, 'p', { value: 'x' })`, 'file.data.p'],
    ["a match's groups", `/(?<g>x)/.exec('x')`, 'file.data.groups.g'],
  ]) {
    it(`does not store a result with ${what}`, () => {
      const project = eachProject(
        `each: () => [(file) => { file.data = ${data}; }], steps: () => [add((file) => ${use})]`,
      );
      project.sluice('run');
      project.write({ 'in/a': 'c' });
      project.sluice('run');
      assert.deepEqual(project.tree('out'), { a: 'cx', b: 'bx' });
    });
  }

  it('keeps the output of a source that fails, and goes on with --keep-going', () => {
    const project = eachProject(
      `each: () => [add((file) => { if (String(file.contents) === 'bad') throw new Error('no'); return 1; })]`,
    );
    converted(project);
    project.write({ 'in/a': 'bad', 'in/b': 'c' });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /in\/a.*no/);
    assert.deepEqual(project.tree('out'), { a: 'a1', b: 'b1' });
    project.sluice('run --keep-going', { exit: 2 });
    assert.deepEqual(project.tree('out'), { a: 'a1', b: 'c1' });
    project.sluice('run', { exit: 2 });
  });

  it('writes nothing with --check and --dry-run, and restores nothing with --force', () => {
    const project = eachProject(MARK);
    project.sluice('run');
    project.sluice('run --check');
    project.write({ side: '1' });
    const before = [project.tree('out'), project.tree('.sluice')];
    project.sluice('run --check', { exit: 1 });
    assert.match(project.sluice('run --dry-run').stdout, /^\+a1$/m);
    assert.deepEqual([project.tree('out'), project.tree('.sluice')], before);
    calls(project);
    assert.deepEqual([converted(project), converted(project, 'run --force')], ['ab', 'ab']);
  });

  it('runs in shards, whose results a whole run keeps', () => {
    const project = eachProject(`${MARK}, steps: () => [uppercase()]`, { 'in/c': 'c', 'in/d': 'd' });
    const shares = [1, 2].map((index) => converted(project, `run --shard ${index}/2`));
    assert.deepEqual([shares.includes(''), [...shares.join('')].sort().join('')], [false, 'abcd']);
    assert.equal(converted(project), '');
    project.write({ side: 's' });
    converted(project, 'run --shard 1/2');
    assert.equal(converted(project), shares[1]);
    assert.deepEqual(project.tree('out'), { a: 'AS', b: 'BS', c: 'CS', d: 'DS' });
  });

  it('edits in place once', () => {
    const project = eachProject(`dest: undefined, inPlace: true, ${MARK}`);
    project.sluice('run');
    project.write({ 'in/a': 'c', side: '1' });
    project.sluice('run');
    assert.deepEqual(project.tree('in'), { a: 'c1', b: 'b-' });
  });

  it('skips a source that has passed, with dest: false', () => {
    const lint = `add((file) => { if (String(file.contents) === read('banned')) throw new Error('banned'); })`;
    const project = eachProject(`dest: false, each: () => [${lint}]`);
    assert.deepEqual([converted(project), converted(project)], ['ab', '']);
    project.write({ banned: 'b' });
    for (let turn = 0; turn < 2; turn++) project.sluice('run', { exit: 2 });
    assert.deepEqual([project.has('out'), project.tree('in')], [false, { a: 'a', b: 'b' }]);
  });

  it('takes dot, removeBOM and plugins from definePlugin', () => {
    const before = `const side = definePlugin({ name: 'side', kind: 'edit', create: () => ({ write: (text) => text, flush: () => read('side') }) });`;
    const project = eachProject(`dot: true, removeBOM: true, each: () => [side()]`, { 'in/.c': '\ufeffc' }, before);
    project.sluice('run');
    assert.match(project.sluice('run').stderr, /3 unchanged/);
    project.write({ side: '1' });
    project.sluice('run');
    assert.deepEqual(project.tree('out'), { '.c': 'c1', a: 'a1', b: 'b1' });
  });

  it('loses no output to gulp-changed', () => {
    const project = eachProject(`each: () => [changed('out')]`, {}, `import changed from 'gulp-changed';`);
    project.sluice('run');
    assert.match(project.sluice('run').stderr, /take gulp-changed out/);
    assert.deepEqual(project.tree('out'), { a: 'a', b: 'b' });
  });

  it('streams a large source through our own plugins, and gives it whole to a function', () => {
    const files = { 'in/a': 'a\n'.repeat(9 << 20) };
    const ours = eachProject(`each: () => [uppercase()]`, files);
    ours.sluice('run');
    assert.ok(ours.read('out/a') === files['in/a'].toUpperCase());
    assert.ok(Object.values(ours.tree('.sluice')).join('').length < 100_000);
    assert.match(ours.sluice('run').stderr, /2 unchanged/);
    const other = eachProject(`each: () => [(file) => { file.contents = file.contents.subarray(0, 1); }]`, files);
    other.sluice('run');
    assert.equal(other.read('out/a'), 'a');
  });

  describe('on workers', () => {
    // The main thread is slow until a worker has converted a source, or has had its chance.
    const step = `async (file) => {
  if (isMainThread && !isSeen()) await delay(pause);
  if (!isMainThread) fs.appendFileSync(SEEN, file.stem + ' ');
  file.contents = Buffer.from(file.contents + read(file.stem + '.side') + process.env.MODE);
}`;
    const before = `import { isMainThread } from 'node:worker_threads';
import { setTimeout as delay } from 'node:timers/promises';
// What lies in .sluice is no dependency.
const SEEN = '.sluice/seen', isSeen = () => fs.statSync(SEEN).size > 0;
process.env.MODE = (process.env.MODE ?? '') + '+';`;
    const files = { ...manyFiles(50, (index) => `in/${index}`, String), '.sluice/seen': '' };
    const start = (more, pause = 1000) =>
      eachProject(`each: () => [${step}]`, files, `${before}\nconst pause = ${pause};\n${more}`);
    const expected = (project) =>
      Object.fromEntries(Object.entries(project.tree('in')).map(([name, text]) => [name, `${text}-+`]));

    it('gives the same bytes, and knows what they read', () => {
      const project = start('');
      project.sluice('run --jobs 2');
      assert.deepEqual(project.tree('out'), expected(project));
      const [name] = project.read('.sluice/seen').split(' ');
      assert.match(project.sluice('run').stderr, /52 unchanged/);
      project.write({ [`${name}.side`]: '!' });
      project.sluice('run --jobs 2');
      assert.match(project.read(`out/${name}`), /!\+$/);
    });

    it('does without them if the gulpfile throws there', () => {
      const project = start(`if (!isMainThread) { fs.appendFileSync(SEEN, 'threw'); throw new Error('no'); }`);
      project.sluice('run --jobs 2');
      assert.deepEqual([project.read('.sluice/seen'), project.tree('out')], ['threw', expected(project)]);
    });

    it('leaves a source to the main thread if a timer of its step throws on a worker', () => {
      const stray = `(file) => isMainThread || new Promise(() => setTimeout(() => { throw new Error('stray'); }))`;
      const project = eachProject(
        `each: () => [${step}, async (file) => void (await (${stray})(file))]`,
        files,
        `${before}\nconst pause = 1000;`,
      );
      project.sluice('run --jobs 2');
      assert.notEqual(project.read('.sluice/seen'), '');
      assert.deepEqual(project.tree('out'), expected(project));
    });

    for (const change of [`fs.rmSync('out', { recursive: true, force: true })`, `fs.openSync('log', 'w')`]) {
      it(`does not load a gulpfile again that calls ${change}`, () => {
        const project = start(change, 100);
        project.sluice('run --jobs 2');
        assert.deepEqual([project.read('.sluice/seen'), project.tree('out')], ['', expected(project)]);
      });
    }
  });
});
