import assert from 'node:assert/strict';
import fs from 'node:fs';
import { CHUNK_SIZE as CHUNK } from '#dist/src/core/converter.js';
import { manyFiles, oneTask, Project } from '../support/project.js';

const nameOf = (index) => String(index).padStart(4, '0');
const sources = (texts) =>
  manyFiles(
    texts.length,
    (index) => `in/${nameOf(index)}`,
    (index) => texts[index],
  );

/** Enough small files for groups of several, with some others among them. Each text is like no other. */
const mixed = (others, length = 80) =>
  Array.from({ length }, (_, index) => (index in others ? ''.padEnd(others[index], `a${index};`) : `a${index};`));

function assertHolds(project, folder, texts) {
  const tree = project.tree(folder);
  assert.deepEqual(Object.keys(tree).sort(), [...texts.keys()].map(nameOf));
  texts.forEach((text, index) => assert.ok(tree[nameOf(index)] === text, nameOf(index)));
}

describe('files that are converted in groups', () => {
  const sizes = {
    1: 0,
    2: CHUNK - 1,
    3: CHUNK,
    5: CHUNK + 1,
    7: 2 * CHUNK,
    9: 2 * CHUNK + 1,
    21: 60_000,
    23: 9000,
    24: 60_000,
  };
  const grow = (text) => text.replaceAll('a', 'b'.repeat(40));
  const GROW = "replace('a', 'b'.repeat(40))";

  for (const [kind, steps, expected] of [
    ['a copy', '', (text) => text],
    ['outputs that outgrow their memory', GROW, grow],
    ['chained steps', `${GROW}, replace(/b{39}/g, 'é'), uppercase()`, (text) => text.replaceAll('a', 'ÉB')],
  ]) {
    for (const [folder, fields] of Object.entries({ out: '', in: 'dest: undefined, inPlace: true' })) {
      it(`keep their own bytes at every size, with ${kind} to ${folder}/`, () => {
        const texts = mixed(sizes);
        const project = new Project({ ...oneTask(`steps: () => [${steps}], ${fields}`), ...sources(texts) });
        project.sluice('run --jobs 1');
        assertHolds(project, folder, texts.map(expected));
        // With new times, the recorded hashes have to be right.
        project.shell('touch -c in/* out/*');
        assert.deepEqual(project.explain(), {});
      });
    }
  }

  it('keep their own bytes in workers, and beside another task', () => {
    const texts = mixed(sizes, 1600);
    const other =
      "const other = defineTask({ name: 'other', src: 'in/*', dest: 'loud', steps: () => [uppercase()] }); export { other };";
    const project = new Project({ ...oneTask(`steps: () => [${GROW}]`, other), ...sources(texts) });
    project.sluice('run job other --jobs 2');
    assertHolds(project, 'out', texts.map(grow));
    assertHolds(
      project,
      'loud',
      texts.map((text) => text.toUpperCase()),
    );
  });

  it('are each edited once where they are hard links to one file', () => {
    const project = new Project(sources(mixed({})));
    for (const index of [1, 2]) {
      fs.rmSync(project.path(`in/${nameOf(index)}`));
      fs.linkSync(project.path('in/0000'), project.path(`in/${nameOf(index)}`));
    }
    project.sluice('replace a aa in --in-place --jobs 1');
    assert.deepEqual(Object.values(project.tree('in')).slice(0, 4), ['aa0;', 'aa0;', 'aa0;', 'aa3;']);
  });

  const FAILING = "steps: () => [replace('!', () => { throw new Error('no'); })], cacheKey: 1";
  for (const [stage, fault] of Object.entries({
    converted: { 'in/0003': '!' },
    'converted to its end': { 'in/0003': `${'a'.repeat(5 * CHUNK)}!` },
    written: { 'in/0003': 'a'.repeat(5000) },
  })) {
    it(`stop at one that cannot be ${stage}, or go on with --keep-going`, () => {
      const project = new Project({ ...oneTask(FAILING), ...sources(mixed({})), ...fault });
      // The limit is for the one output, so the state must not be stored.
      const limit = stage === 'written' ? 'touch .sluice; ulimit -f 4;' : '';
      const stopped = project.shell(`${limit} sluice run -q`);
      assert.match(stopped.stderr, /^(in|out)\/0003:[^\n]*\n$/);
      assert.deepEqual([stopped.status, Object.keys(project.tree('out'))], [2, ['0000', '0001', '0002']]);
      assert.equal(project.shell(`${limit} sluice run --keep-going`).status, 2);
      assert.deepEqual(Object.keys(project.tree('out')), [...Array(80).keys()].toSpliced(3, 1).map(nameOf));
    });
  }

  it('stop at one that cannot be put in place', () => {
    const block = "replace('!', () => (fs.mkdirSync('out/0001', { recursive: true }), ''))";
    const project = new Project({
      ...oneTask(`steps: () => [${block}, ${GROW}], cacheKey: 1`),
      ...sources(mixed({ 3: 60_000 })),
      'in/0001': '!',
    });
    project.sluice('run', { exit: 2 });
    assert.deepEqual(Object.keys(project.tree('out')), ['0000']);
  });

  it('are edited in place only up to one that does not reach the disk', () => {
    const failing = `const fs = require('fs'), fsync = fs.fsync; let calls = 0;
      fs.fsync = (fd, done) => (++calls === 3 ? done(Object.assign(new Error('full'), { errno: -28 })) : fsync(fd, done));`;
    const texts = mixed({});
    const project = new Project({ ...sources(texts), 'failing.cjs': failing });
    const options = { exit: 2, env: { NODE_OPTIONS: '--require ./failing.cjs' } };
    assert.match(project.sluice('replace a b in --in-place', options).stderr, /^in\/0002: no space left/);
    assertHolds(project, 'in', ['b0;', 'b1;', ...texts.slice(2)]);
  });
});
