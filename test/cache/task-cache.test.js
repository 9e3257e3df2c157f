import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { trusted } from '#dist/src/cache/fingerprint.js';
import { built, editState, STATE, UPPER } from '../support/built.js';
import { gulpfile, oneTask, Project } from '../support/project.js';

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
    assert.deepEqual(trusted(['hash', 0o644, 1, 5000.5, 5000.5, 7], 5004), ['hash', 0o644]);
    assert.deepEqual(trusted(['hash', 0o644, 1, 5000, 5000, 7], 6500), ['hash', 0o644]);
    assert.equal(trusted(['hash', 0o644, 1, 5000.5, 5000.5, 7], 5100).length, 6);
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
    editState(project, ({ entries }) => (entries[0].config = entries[0].config.replace(/^[^.]+/, 'other')));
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
    newer: '{"version":3,"saved":0,"inputs":{},"entries":[]}',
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
    const [{ config: recipe }] = JSON.parse(project.read(STATE)).entries;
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

describe('steps that are not serializable', () => {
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
