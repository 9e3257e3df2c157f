import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { seeded } from '../support/converters.js';
import { manyFiles, oneTask, Project } from '../support/project.js';

const TOOLS = ['git apply -p0', 'patch -p0'];
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(text, 'latin1'),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
];

const joined = (pieces, constraints) =>
  fc.array(fc.constantFrom(...pieces), constraints).map((parts) => parts.join(''));
const names = joined(['a', ' ', '"', "'", '\t', '\n', '\r', '\\', 'é', '日', '-', '\x1b', '\x85'], { maxLength: 4 });
const texts = joined(['old', 'keep', 'café', ' ', '-- ', '++ ', '\\', '\n', '\n', '\nx\n', '\r\n', '\r'], {
  maxLength: 60,
  size: 'max',
});
const contents = fc.tuple(fc.constantFrom(...ENCODINGS), texts).map(([encode, text]) => encode(text));
const sample = fc.sample(fc.tuple(names, names, contents), seeded(150));
const randomFiles = manyFiles(
  sample.length,
  (at) => `in/${sample[at][0]}${at}${sample[at][1]}`,
  (at) => sample[at][2],
);

const snapshot = (project, folder) =>
  Object.keys(project.tree(folder)).map((name) => {
    const file = `${folder}/${name}`;
    return [name, project.read(file, 'latin1'), fs.statSync(project.path(file)).mode & 0o100];
  });

/** Each tool, given the dry run, has to leave a folder as the real run does. */
function assertApplies(project, args, folder) {
  const input = project.sluice(`${args} --dry-run`, { encoding: 'buffer', input: undefined }).stdout;
  const copies = TOOLS.map((tool) => {
    const copy = new Project();
    assert.equal(project.run('cp', ['-a', '.', copy.folder]).status, 0);
    const { status, stdout, stderr } = copy.shell(tool, { input });
    assert.equal(status, 0, `${tool}: ${stderr}${stdout}`);
    return copy;
  });
  project.sluice(args);
  for (const copy of copies) assert.deepEqual(snapshot(copy, folder), snapshot(project, folder));
}

describe('the diff of a dry run', () => {
  it('applies to files of any name, encoding and line ends', () => {
    assertApplies(new Project(randomFiles), 'replace old ne\nw in --in-place', 'in');
  });

  it('creates, empties, fills and removes outputs, and sets their modes', () => {
    const kinds = manyFiles(
      8,
      (at) => `in/k ${at}`,
      (at) => (at % 2 ? 'old\n' : ''),
    );
    const project = new Project({ ...oneTask("steps: () => [replace('old', 'new')]"), ...randomFiles, ...kinds });
    for (const at of [0, 1]) fs.chmodSync(project.path(`in/k ${at}`), 0o755);
    assertApplies(project, 'run', 'out');
    project.write({ 'in/k 2': 'old', 'in/k 3': '', 'in/k 7': 'more' });
    for (const name of ['in/k 4', 'in/k 5', ...Object.keys(randomFiles).slice(0, 40)]) fs.rmSync(project.path(name));
    for (const at of [6, 7]) fs.chmodSync(project.path(`in/k ${at}`), 0o755);
    fs.chmodSync(project.path('in/k 1'), 0o644);
    assertApplies(project, 'run --force', 'out');
  });

  it('is refused by both tools if a file has no diff', () => {
    for (const [why, bytes] of [
      ['binary', 'old\0'],
      ['too large', `old${'\n'.repeat(8 << 20)}`],
    ]) {
      const project = new Project({ a: 'old\n', b: bytes, c: 'old\n' });
      const input = project.sluice('replace old new a b c --no-skip-binary --dry-run').stdout;
      assert.ok(input.includes(`b would be changed (${why}`));
      for (const tool of TOOLS) assert.notEqual(project.shell(tool, { input }).status, 0, tool);
      assert.ok(project.read('b') === bytes);
    }
  });

  it('is whole for a slow reader that shares its pipe with stderr', () => {
    const project = new Project({ a: 'old\n'.repeat(100_000), b: '\0' });
    project.shell('sluice replace old new b a --dry-run --explain 2>&1 | (sleep 1; git apply -p0)');
    assert.ok(project.read('a') === 'new\n'.repeat(100_000));
  });

  it('is decoded on a terminal, where escape sequences stay text', function () {
    if (process.platform !== 'linux') this.skip();
    const project = new Project({ a: ENCODINGS[3]('old é\x1b[2J\n'), b: ENCODINGS[2]('old café\n') });
    const shown = project.onTerminal('replace old new a b --dry-run');
    assert.match(shown, /\+new é\\u001b\[2J/);
    assert.match(shown, /\+new café/);
  });
});
