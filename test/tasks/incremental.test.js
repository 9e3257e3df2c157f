import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { isInShard } from '#dist/src/tasks/state/shard.js';
import { trusted } from '#dist/src/tasks/state/marks.js';
import { hasStamp, stampOf } from '#dist/src/tasks/state/stamps.js';
import { BIN, gulpfile, manyFiles, oneTask, Project } from '../support/project.js';

const UPPER = 'steps: () => [uppercase()]';
const STATE = '.sluice/job/all.json';

/** A project after its first run. */
function built(fields = UPPER, files = {}) {
  const project = new Project({ ...oneTask(fields), 'in/a': 'a', 'in/sub/b': 'b', ...files });
  project.sluice('run');
  return project;
}

function editState(project, edit) {
  const state = JSON.parse(project.read(STATE));
  edit(state);
  project.write({ [STATE]: JSON.stringify(state) });
}

describe('an incremental run rebuilds', () => {
  it('an edit of the same size, whatever its mtime says', async () => {
    const project = built();
    for (const [text, time] of [
      ['x', 1e9],
      ['y', 1e9],
      ['z', 1e8],
    ]) {
      project.write({ 'in/a': text });
      fs.utimesSync(project.path('in/a'), time, time);
      await delay(30);
      assert.deepEqual(project.explain(), { 'in/a': 'its content changed' });
      assert.equal(project.read('out/a'), text.toUpperCase());
    }
  });

  it('an edit in the same instant as the last run', () => {
    const loop = `export default async () => { for (let n = 10; n < 60; n++) {
      fs.writeFileSync('in/a', 'a' + n); await job(); if (fs.readFileSync('out/a', 'utf8') !== 'A' + n) throw new Error('stale'); } };`;
    new Project({
      ...gulpfile(`const job = defineTask({ name: 'job', src: 'in/*', dest: 'out', ${UPPER} });\n${loop}`),
      'in/a': '',
    }).sluice('run');
    // Where times are fine enough the loop proves little, so the rule is checked too.
    assert.deepEqual(trusted(['hash', 1, 5000.5, 5000.5, 7], 5004), ['hash']);
    assert.deepEqual(trusted(['hash', 1, 5000, 5000, 7], 6500), ['hash']);
    assert.equal(trusted(['hash', 1, 5000.5, 5000.5, 7], 5100).length, 5);
  });

  it('everything after a change of an option, a regex flag, cacheKey or the version', () => {
    const project = built("steps: () => [replace(/A/g, '-')]");
    for (const [fields, reason] of [
      ["steps: () => [replace(/A/gi, '-')]", 'the steps changed'],
      ["steps: () => [replace(/A/gi, '-', { skipBinary: false })]", 'the steps changed'],
      ["steps: () => [replace(/A/gi, '-', { skipBinary: false })], cacheKey: { n: 1 }", 'cacheKey changed'],
    ]) {
      project.write(oneTask(fields));
      assert.deepEqual(project.explain(), { 'in/a': reason, 'in/sub/b': reason });
    }
    editState(project, ({ entries }) => (entries[0].recipe = entries[0].recipe.replace(/^[^.]+/, 'other')));
    assert.deepEqual(project.explain(), { 'in/a': 'gulp-sluice has another version' });
    assert.equal(Object.keys(project.explain('run --force')).length, 2);
  });

  it("dates in the host's zone when that changes", () => {
    const project = new Project({ 'a.json': '{"timestamp":0}' });
    for (const [TZ, offset] of [
      ['Asia/Tokyo', '+09:00'],
      ['Europe/Berlin', '+01:00'],
    ]) {
      project.sluice('dates a.json -o out --zone local --incremental', { env: { TZ } });
      assert.ok(project.read('out/a.json').includes(offset));
    }
  });

  it('everything when one of the inputs changes, comes or goes', () => {
    const project = built(`${UPPER}, inputs: 'conf/*'`, { 'conf/x': '1' });
    for (const change of [
      () => project.write({ 'conf/x': '2' }),
      () => project.write({ 'conf/y': '' }),
      () => fs.rmSync(project.path('conf/x')),
    ]) {
      assert.deepEqual(project.explain(), {});
      change();
      assert.equal(project.explain()['in/a'], 'an input changed');
    }
  });

  it('an output that was altered or deleted, and a source with a new mode', () => {
    const project = built();
    project.write({ 'out/a': 'X' });
    fs.rmSync(project.path('out/sub'), { recursive: true });
    assert.deepEqual(project.explain(), { 'in/a': 'its output was altered', 'in/sub/b': 'its output is missing' });
    assert.deepEqual(project.tree('out'), { a: 'A', 'sub/b': 'B' });
    fs.chmodSync(project.path('in/a'), 0o700);
    assert.deepEqual(project.explain(), { 'in/a': 'its mode changed' });
    assert.equal(fs.statSync(project.path('out/a')).mode & 0o777, 0o700);
  });

  it('a failed file, which fails again', () => {
    const project = built("src: 'in/*.json', steps: () => [dates()]", { 'in/c.json': '{"timestamp":0}' });
    project.write({ 'in/c.json': '{' });
    for (const round of [1, 2])
      assert.match(project.sluice('run', { exit: 2 }).stderr, /^in\/c\.json:1/, `round ${round}`);
    assert.match(project.read('out/c.json'), /1970/);
  });

  for (const [damage, text] of Object.entries({
    truncated: '{"version":1,"inp',
    newer: '{"version":2,"saved":0,"inputs":{},"entries":[]}',
    odd: '{"version":1,"saved":0,"inputs":{},"entries":[7]}',
  })) {
    it(`everything when the state is ${damage}`, () => {
      const project = built();
      project.write({ [STATE]: text });
      assert.match(project.explain()['in/a'], /damaged or from a later version/);
      assert.deepEqual(project.explain(), {});
    });
  }
});

describe('an incremental run converts nothing', () => {
  it('after touch', () => {
    const project = built();
    project.shell('touch in/a out/a gulpfile.mjs');
    assert.match(project.sluice('run').stderr, /^job {2}0 converted, 2 unchanged {2}\d/);
  });

  it('in a copy of the project, whose state git ignores', () => {
    const [project, copy] = [built(`${UPPER}, inputs: 'conf'`, { conf: '' }), new Project()];
    fs.cpSync(project.folder, copy.folder, { recursive: true });
    assert.deepEqual(copy.explain(), {});
    assert.doesNotMatch(copy.shell('git init -q && git status --short').stdout, /sluice/);
  });

  it('with state in format 1, as first released', () => {
    const project = built();
    const [{ recipe }] = JSON.parse(project.read(STATE)).entries;
    const entry = {
      source: 'in/a',
      output: 'out/a',
      recipe,
      read: ['ypeBEsobvcr6wjGzmiPcTa'],
      wrote: ['VZrq0IJk1XldOQlxjN0Fq9', 1, 2.5, 2.5, 3],
    };
    project.write({ [STATE]: JSON.stringify({ version: 1, saved: 0, inputs: {}, entries: [entry] }) });
    assert.deepEqual(project.explain(), { 'in/sub/b': 'it is new' });
  });
});

describe('steps that cannot be described', () => {
  const steps = {
    'a function': "replace('a', () => 'A')",
    'a listener': "match('a').on('match', () => {})",
    'a plugin of your own': "definePlugin({ name: 'own', create: () => ({ write: String }) })()",
  };
  for (const [kind, step] of Object.entries(steps)) {
    it(`run every time with ${kind}, unless there is a cacheKey`, () => {
      assert.match(built(`steps: () => [${step}]`).explain()['in/sub/b'], /no cacheKey/);
      const project = built(`steps: () => [${step}], cacheKey: 1`);
      project.write({ 'in/a': 'aa' });
      assert.deepEqual(Object.keys(project.explain()), ['in/a']);
    });
  }

  it("see all files or none with another package's plugin", () => {
    const join = `steps() { let all; return [objectTransform(async (file) => { all ? (all.contents = Buffer.concat([all.contents, file.contents])) : (all = file); }, async () => all)]; }`;
    const project = built(`${join}, cacheKey: 1`);
    assert.deepEqual(project.explain(), {});
    for (const [change, tree] of [
      [() => project.write({ 'in/sub/b': 'x' }), { a: 'ax' }],
      [() => project.write({ 'in/z': 'z' }), { a: 'axz' }],
      [() => project.write({ 'out/a': '' }), { a: 'axz' }],
      [() => fs.rmSync(project.path('in/a')), { 'sub/b': 'xz' }],
    ]) {
      change();
      project.sluice('run');
      assert.deepEqual([project.tree('out'), project.explain()], [tree, {}]);
    }
    assert.match(project.sluice('run --shard 1/2', { exit: 2 }).stderr, /cannot run as shard/);
  });
});

describe('orphans', () => {
  it('go when their source does, and nothing else goes', () => {
    const project = built(UPPER, { 'in/c': 'c', 'out/mine': 'mine' });
    project.write({ 'out/c': 'edited by hand' });
    project.shell('rm -r in/sub in/c');
    assert.equal(project.sluice('run --check', { exit: 1 }).stdout, 'out/sub/b would be removed\n');
    assert.match(project.sluice('run').stderr, /0 converted, 1 unchanged, 1 removed/);
    assert.deepEqual(project.tree('out'), { a: 'A', c: 'edited by hand', mine: 'mine' });
  });

  it('go when the output gets another name, and stay when another source takes them over', () => {
    const project = built();
    project.write(oneTask('steps: () => [markdown()]'));
    project.sluice('run');
    project.shell('mv in/a in/a.md');
    project.sluice('run');
    assert.deepEqual(Object.keys(project.tree('out')), ['a.html', 'sub/b.html']);
  });

  for (const runs of [['a b'], ['b a'], ['a', 'b'], ['b', 'a']]) {
    it(`stay when their source moves to another task with the same dest: run ${runs.join(', then ')}`, () => {
      const project = new Project({
        ...gulpfile(
          "export const [a, b] = ['a', 'b'].map((name) => defineTask({ name, src: name + '/*', dest: 'out' }));",
        ),
        ...{ 'a/1': '1', 'b/2': '2', 'a/moved': 'm', 'a/gone': 'g' },
      });
      project.sluice('run a b');
      project.shell('mv a/moved b; rm a/gone');
      for (const tasks of runs) project.sluice(`run ${tasks}`);
      assert.deepEqual(project.tree('out'), { 1: '1', 2: '2', moved: 'm' });
      fs.rmSync(project.path('b/moved'));
      project.sluice('run a b');
      assert.ok(!project.has('out/moved'));
    });
  }

  it('go although the state of a task that was renamed still names them', () => {
    const project = built();
    for (const src of ["'in/**'", "'in/a'"]) {
      project.write(oneTask(`${UPPER}, name: 'renamed', src: ${src}`));
      project.sluice('run');
    }
    assert.deepEqual(project.tree('out'), { a: 'A' });
  });

  it('are never outside dest, whatever the state says', () => {
    const project = built(UPPER, { 'other/a': 'A' });
    fs.symlinkSync('../other', project.path('out/link'));
    editState(project, ({ entries }) => {
      const outputs = ['other/a', 'out/../other/a', project.path('other/a'), 'out/link/a', 'out', ''];
      entries.push(...outputs.map((output, index) => ({ ...entries[0], source: `in/gone${index}`, output, begun: 0 })));
    });
    assert.deepEqual([project.explain(), project.read('other/a'), project.read('out/a')], [{}, 'A', 'A']);
  });
});

describe('an in-place task', () => {
  const steps = {
    'our steps': "replace('a', 'aa')",
    'a function': "replace('a', () => 'aa')",
    'any plugin': "replace('a', 'aa'), objectTransform()",
  };
  for (const [kind, step] of Object.entries(steps)) {
    it(`applies its edit once with ${kind}`, () => {
      const project = built(`dest: undefined, inPlace: true, steps: () => [${step}]`);
      project.write({ 'in/sub/b': 'ba' });
      project.sluice('run');
      project.sluice('run');
      assert.deepEqual(project.tree('in'), { a: 'aa', 'sub/b': 'baa' });
    });
  }

  it("spares another package's plugin the files that are edited already", () => {
    const fields =
      "dest: undefined, inPlace: true, steps: () => [dates({ type: 'json', from: 'unix' }), objectTransform()]";
    const project = new Project({ ...oneTask(fields), 'in/a': '{"timestamp":0}' });
    project.sluice('run');
    project.write({ 'in/b': '{"timestamp":1}' });
    project.sluice('run');
    assert.equal(project.read('in/b'), '{"timestamp":"1970-01-01T00:00:01Z"}');
  });

  it('remembers a file that is away for a run', () => {
    const project = built("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]");
    project.shell('mv in/a away; sluice run; mv away in/a');
    assert.deepEqual(project.explain(), {});
  });

  it('takes neither the order of options for a change, nor one that is left out', () => {
    const edit = (options) => oneTask(`dest: undefined, inPlace: true, steps: () => [replace('a', 'aa'${options})]`);
    for (const [before, after] of [
      [', { skipBinary: false, maxBuffer: 99 }', ', { maxBuffer: 99, skipBinary: false, expect: undefined }'],
      ['', ', {}'],
    ]) {
      const project = new Project({ ...edit(before), 'in/a': 'a' });
      project.sluice('run');
      project.write(edit(after));
      assert.deepEqual(project.explain(), {});
    }
  });

  it('stops at damaged state until it is forced', () => {
    const project = built("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]");
    fs.truncateSync(project.path(STATE), 30);
    assert.match(project.sluice('run', { exit: 2 }).stderr, /all\.json: the state is damaged.*--force/);
    assert.equal(project.read('in/a'), 'aa');
    project.sluice('run --force');
    project.sluice('run');
    assert.equal(project.read('in/a'), 'aaaa');
  });

  it('does not overwrite a save that comes during the edit', () => {
    const project = new Project({
      ...oneTask(
        "dest: undefined, inPlace: true, steps: () => [replace('a', () => (fs.writeFileSync('in/a', 'saved'), 'b'))]",
      ),
      'in/a': 'a',
    });
    assert.match(project.sluice('run', { exit: 2 }).stderr, /another program changed it/);
    assert.deepEqual(project.tree('in'), { a: 'saved' });
  });
});

describe('a one-off command', () => {
  it('leaves the output of a source that it is given from another base', () => {
    const project = new Project({ 'in/sub/b': 'b' });
    for (const input of ['in', 'in/sub/b']) project.sluice(`uppercase ${input} -o out --incremental`);
    assert.deepEqual(project.tree('out'), { b: 'B', 'sub/b': 'B' });
  });

  it('leaves the output of a source that cannot be looked at', () => {
    const project = new Project({ 'in/b': 'b', a: 'a' });
    project.sluice('uppercase in a -o out --incremental');
    // Unlike a mode, this also keeps root out.
    project.shell('mv in away; ln -s in in');
    project.sluice('uppercase a -o out --incremental');
    assert.deepEqual(project.tree('out'), { a: 'A', b: 'B' });
  });

  it('keeps no state, and edits once per run, unless it is --incremental', () => {
    const project = new Project({ a: 'a' });
    project.sluice('replace a aa a --in-place');
    assert.ok(!project.has('.sluice'));
    for (const args of ['a aa', '$ !', 'a aa']) project.sluice(`replace ${args} a --in-place --incremental`);
    project.sluice('replace a aa a --in-place --incremental');
    assert.equal(project.read('a'), 'aaaaaaaa!');
  });

  it('leaves no state folder when its inputs are wrong, and nor does a task', () => {
    const project = new Project(oneTask(UPPER));
    for (const args of ['uppercase gone -o out --incremental', 'uppercase -o out --incremental', 'run'])
      project.sluice(args, { exit: 2 });
    assert.deepEqual(fs.readdirSync(project.folder), ['gulpfile.mjs']);
  });

  it('removes the outputs of deleted files only, and remembers what it found', () => {
    const project = new Project({ 'in/a': '1', 'in/b': '2', 'in/c': '3' });
    project.sluice('match \\d in -o out --incremental');
    fs.rmSync(project.path('in/c'));
    assert.deepEqual(Object.keys(project.explain('match \\d in/a -o out --incremental')), ['out/c']);
    assert.deepEqual(project.tree('out'), { a: '1\n', b: '2\n' });
  });
});

describe('shards', () => {
  const files = manyFiles(
    60,
    (index) => `in/${index}`,
    () => 'a',
  );
  const together = async (project, count) => {
    const shards = Array.from({ length: count }, (_, index) =>
      project.start(`run --shard ${index + 1}/${count} --explain`),
    );
    assert.deepEqual(await Promise.all(shards.map((shard) => shard.ended)), Array(count).fill(0));
    return shards.flatMap((shard) => shard.errors.match(/^job {2}(in|out)\/\d+/gm) ?? []);
  };

  it('share the files, at the same time, and remove only their own orphans', async () => {
    const project = new Project({ ...oneTask(UPPER), ...files });
    assert.equal((await together(project, 3)).length, 60);
    fs.rmSync(project.path('in/7'));
    assert.deepEqual(await together(project, 3), ['job  out/7']);
    assert.equal(Object.keys(project.tree('out')).length, 59);
  });

  it('build on each other when their number changes, so that no edit is applied twice', async () => {
    const project = new Project({
      ...oneTask("dest: undefined, inPlace: true, steps: () => [replace('a', 'aa')]"),
      ...files,
    });
    await together(project, 3);
    await together(project, 2);
    project.sluice('run');
    assert.deepEqual(new Set(Object.values(project.tree('in'))), new Set(['aa']));
    project.sluice('run --force');
    assert.deepEqual(Object.keys(project.tree('.sluice/job')), ['all.json']);
  });

  it('are even, and the same in every release', () => {
    const shardOf = (key) => [1, 2, 3, 4].find((index) => isInShard(key, { index, count: 4 }));
    const sizes = [0, 0, 0, 0];
    for (let index = 0; index < 4000; index++) sizes[shardOf(`docs/page-${index}.md`) - 1]++;
    assert.ok(
      sizes.every((size) => size > 900),
      String(sizes),
    );
    assert.deepEqual(['a', 'b', 'docs/é.md', 'in/7'].map(shardOf), [4, 3, 3, 3]);
  });

  it('leave the needs whole, and --only leaves them out', () => {
    const code = gulpfile(`const first = defineTask({ name: 'first', src: 'in/*', dest: 'mid' });
      export default defineTask({ name: 'second', needs: [first], src: 'mid/*', dest: 'out' });`);
    const project = new Project({ ...code, ...files });
    assert.match(project.sluice('run --shard 1/2').stderr, /^first {2}60 converted.*\nsecond {2}[23]\d converted/);
    assert.match(project.sluice('run --only').stderr, /^second {2}[23]\d converted, [23]\d unchanged.*\n$/);
  });

  it('run under GNU parallel as the docs say', function () {
    const project = new Project({ ...oneTask(UPPER), ...files });
    if (!/GNU parallel/.test(project.shell('parallel --version').stdout)) this.skip();
    const { status, stderr } = project.shell(
      `parallel --will-cite "${process.execPath}" "${BIN}" run job --shard {}/4 ::: 1 2 3 4`,
    );
    assert.equal(status, 0, stderr);
    assert.equal(Object.keys(project.tree('out')).length, 60);
  });
});

describe('the shortcut of a large task', () => {
  it('is taken only while nothing at all has changed', async () => {
    const fields = `${UPPER}, inputs: 'conf'`;
    const project = built(fields, { conf: '', ...manyFiles(1000, (index) => `in/${index}`, String) });
    for (const [change, count] of [
      [() => project.shell('touch -r in/5 ref; printf x > in/5; touch -r ref in/5'), 1],
      [() => project.write({ 'out/999': '???' }), 1],
      [() => project.write({ 'in/new': '' }), 1],
      [() => fs.rmSync(project.path('in/7')), 1],
      [() => project.write({ conf: 'x' }), 1002],
      [() => fs.truncateSync(project.path(STATE), 100), 1002],
      [() => project.write(oneTask(`${fields}, cacheKey: 1`)), 1002],
      [() => fs.truncateSync(project.path('.sluice/job/all.seal'), 100), 0],
    ]) {
      await delay(30);
      assert.deepEqual([project.explain(), project.has('.sluice/job/all.seal')], [{}, true]);
      change();
      assert.equal(Object.keys(project.explain()).length, count, String(change));
    }
  });

  it('sees whatever would change the search for sources', async () => {
    const spec = (src) =>
      gulpfile(`export default defineTask({ name: 'job', src: ${src}, dest: 'out', allowEmpty: true });`);
    const project = new Project({
      ...spec("['in/**/*.txt', 'late/*', 'one', 'lit[1]']"),
      ...manyFiles(1000, (index) => `in/${index}.txt`, String),
      'in/plain': '',
      'far/a/x.txt': 'x',
    });
    project.shell('mkdir in/empty; ln -s ../nowhere in/dangling; ln -s . in/loop');
    project.sluice('run');
    for (const [change, converted] of [
      ['echo > in/empty/a.txt', 'in/empty/a.txt'],
      ['rm in/plain; mkdir in/plain; echo > in/plain/a.txt', 'in/plain/a.txt'],
      ['mkdir nowhere; echo > nowhere/a.txt', 'in/dangling/a.txt'],
      ['ln -sfn ../far/a in/loop', 'in/loop/x.txt'],
      ['mkdir late; echo > late/a', 'late/a'],
      ['echo > one', 'one'],
      ["echo > 'lit[1]'", 'lit[1]'],
    ]) {
      await delay(30);
      project.sluice('run');
      assert.ok(project.has('.sluice/job/all.seal'), change);
      project.shell(change);
      assert.deepEqual(Object.keys(project.explain()), [converted], change);
    }
    project.write(spec("['in/**/*.txt', '!in/5.txt', 'late/*', 'one', 'lit[1]']"));
    assert.deepEqual(Object.keys(project.explain()), ['out/5.txt']);
  });

  it('is not taken past an input of the command that is missing', async () => {
    const project = new Project(manyFiles(1000, (index) => `in/${index}`, String));
    await delay(30);
    for (const round of [1, 2]) {
      const { stderr } = project.sluice('uppercase in gone -o out --incremental --keep-going', { exit: 2 });
      assert.match(stderr, /gone: no such file/, `round ${round}`);
    }
  });

  it('is left out when only shards have stored state', async () => {
    const project = new Project({ ...oneTask(UPPER), ...manyFiles(2400, (index) => `in/${index}`, String) });
    await delay(30);
    for (const shard of [1, 2]) project.sluice(`run --shard ${shard}/2`);
    assert.deepEqual(project.explain(), {});
  });

  it('reads the same stamps as statSync', () => {
    const file = new Project({ a: 'abc' }).path('a');
    fs.utimesSync(file, 1.5, 1234.000567);
    const stamp = stampOf(fs.statSync(file));
    assert.ok(hasStamp(file, stamp, 0) && !hasStamp(`${file}/gone`, stamp, 0) && !hasStamp(`${file}2`, stamp, 0));
    for (const index of stamp.keys()) assert.ok(!hasStamp(file, stamp.with(index, stamp[index] + 1), 0));
  });
});
