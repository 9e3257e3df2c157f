import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dates, jq, match, replace } from 'gulp-sluice';
import { CHUNK_SIZE } from '#dist/src/core/converter.js';
import { loadPlugin, stepOf } from '#dist/src/core/plugin.js';
import { createStep } from '#dist/src/core/step.js';
import { Pool } from '#dist/src/run/pool.js';
import { convertInSegments } from '#dist/src/run/segments.js';
import { Project } from '../support/project.js';
import { bytes, latin1 } from '../support/routes.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const records = (count) =>
  lines(count, (id) => JSON.stringify({ id, timestamp: 1.6e9 + id, text: `é😀 ${'word '.repeat(id % 300)}` }));

describe('a large file under --jobs', () => {
  const clean = records(22_000);

  /** Runs a command on one thread and on three, expects the same of both, and returns what they printed. */
  function bothWays(contents, command) {
    const project = new Project({ 'big.ndjson': contents });
    const [one, three] = [1, 3].map((jobs) => {
      project.shell(`sluice ${command} big.ndjson --jobs ${jobs} > out 2> messages; echo $? > code`);
      const output = project.read('out', null);
      const hash = createHash('sha1').update(output).digest('hex');
      return { hash, size: output.length, messages: project.read('messages'), code: Number(project.read('code')) };
    });
    if (one.code === 0) assert.deepEqual(three, one);
    else assert.deepEqual([three.code, three.messages], [one.code, one.messages]);
    return three;
  }

  for (const command of [`replace 'id":(\\d+)' 'n":$1'`, `match 'timestamp":\\d+'`, 'dates', `jq -c '{id}'`]) {
    it(`gives the same bytes for ${command.split(' ')[0]}`, () => {
      const { code, size } = bothWays(clean, command);
      assert.ok(code === 0 && size > 0);
    });
  }

  it('exits with 1 when no segment has a match', () => {
    assert.equal(bothWays(clean, 'match absent').code, 1);
  });

  it("gives an error the whole file's line", () => {
    const { messages } = bothWays(`${clean}{"timestamp":"soon"}\n${records(2000)}`, 'dates');
    assert.match(messages, /^big.ndjson:22001:14: /);
  });

  it('goes on as one file from a segment that cannot stand alone', () => {
    const { messages } = bothWays(bytes(clean, latin1('café\n'), records(2000)), 'replace word é');
    assert.match(messages, /^warning: [^\n]*Windows-1252[^\n]*\n$/);
    bothWays(`${clean}${'{"a":\n1}\n'.repeat(200_000)}`, 'jq -c .a');
    bothWays(`${clean}${'\ufeffx\n'.repeat(300_000)}`, "match '\\S*x'");
    bothWays(`${clean}${'x\0\n'.repeat(400_000)}`, 'replace x y');
    bothWays(`${clean}${'x\n'.repeat(400_000)}`, `replace x ${'y'.repeat(20)}`);
  });

  it('fails at the same place under a small --max-buffer', () => {
    const contents = Buffer.from(lines(170_000, () => 'x'.repeat(99)));
    contents.fill('a', 20 * CHUNK_SIZE - 3000, 20 * CHUNK_SIZE + 500);
    assert.equal(bothWays(contents, 'replace a+b x --max-buffer 1000').code, 2);
  });

  async function inSegments(contents, plugin) {
    const project = new Project({ big: contents });
    const fd = fs.openSync(project.path('big'));
    const source = { path: project.path('big'), base: project.folder, relative: 'big' };
    const [step, pool] = [stepOf(plugin) ?? plugin, new Pool()];
    const spawn = () => pool.size > 0 || pool.spawn([{ name: step.name, args: step.args }]);
    const job = { step, file: { fd, source, size: fs.fstatSync(fd).size }, threads: 2, pool, spawn };
    const chunks = [];
    const { sink, data } = await convertInSegments(job, { write: (chunk) => void chunks.push(Buffer.from(chunk)) });
    await pool.terminate();
    fs.closeSync(fd);
    return { isFinished: !sink, output: String(Buffer.concat(chunks)), ...(data?.replacements && data) };
  }

  it('is converted in segments to its end when it is clean', async () => {
    const { isFinished, output } = await inSegments(clean, replace(/word/g, 'w'));
    assert.ok(isFinished && output === clean.replaceAll('word', 'w'));
  });

  it('adds up the replacements of its segments', async () => {
    const step = createStep(loadPlugin('replace'), [/^/g, '#', { lines: true }, { reports: true }]);
    const { isFinished, output, replacements } = await inSegments('a line\r\n'.repeat(200_000), step);
    assert.ok(isFinished && output === '#a line\r\n'.repeat(200_000));
    assert.equal(replacements, 200_000);
  });

  it('leaves a very long line to the one thread, which Ctrl-C can stop', async () => {
    const withoutLf = 'some text\r'.repeat(600_000);
    assert.deepEqual(await inSegments(withoutLf, match('id')), { isFinished: false, output: '' });
    const { isFinished, output } = await inSegments(clean + withoutLf, match('id'));
    assert.ok(!isFinished && output.length > 0 && output === 'id\n'.repeat(output.length / 3));
    assert.equal(bothWays(`${clean}${withoutLf}id`, 'match id').size, 22_001 * 3);
  });

  it('is cut only where no result can depend on another line', () => {
    const small = { maxBuffer: 1000 };
    const splits = (plugin, name = 'a.log') => stepOf(plugin).splitsAtLines(name);
    for (const plugin of [replace(/a\w+/g, '$&'), replace(/^a/gm, ''), match('a'), dates(), jq('.a')])
      assert.ok(splits(plugin));
    for (const plugin of [
      ...[/a\sb/g, /a/, /^a/g, /a*/g, /(?<=\n)a/g, /a/gy].map((pattern) => replace(pattern, '')),
      replace(/a/g, '$`'),
      replace('a', '', { expect: 'some' }),
      replace('a', '', { encoding: 'utf-16le' }),
      match('a', { format: 'json' }),
      ...[match('a', small), replace('a', '', small), dates(small), jq('.a', small)],
      dates({ type: 'csv' }),
      jq('.a', { slurp: true }),
      jq('input'),
    ])
      assert.ok(!splits(plugin), String(stepOf(plugin).args));
  });
});
