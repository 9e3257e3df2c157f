import assert from 'node:assert/strict';
import { configHashOf } from '#dist/src/cache/config-hash.js';
import { loadPlugin, stepOf } from '#dist/src/core/plugin.js';
import { createStep } from '#dist/src/core/step.js';
import { replace } from 'gulp-sluice';
import { liveContext } from '#dist/src/core/live-context.js';
import { Project } from '../support/project.js';
import { throughVinyl } from '../support/routes.js';

const r = String.raw;

/** The step that `sluice replace` makes of these arguments, and its warnings. */
function commandStep(operands, options = {}) {
  const spec = loadPlugin('replace');
  const warnings = [];
  const args = spec.command.toArguments(operands, options, {
    warn: (reason) => warnings.push(reason),
    needsCounts: true,
  });
  return { step: createStep(spec, args), warnings };
}

function replaced(step, input, report) {
  const converter = step.open({ ...liveContext(), report });
  return converter.write(Buffer.from(input)).toString() + converter.flush().toString();
}

describe('PATTERN and TEXT', () => {
  for (const [pattern, text, options, input, output, warning] of [
    [r`\"\p{L}+\"`, 'X', {}, '"é"', 'X'],
    [r`\ .\-`, 'X', {}, ' 😀-', 'X'],
    [r`[a\-z]\"`, 'X', {}, 'b" -"', 'b" X'],
    [r`{[\w-.]\p{L}}`, 'X', {}, '{-é}', 'X'],
    [r`\\A[^][a]`, 'X', {}, r`\A.a`, 'X'],
    ['a|ab', 'X', { word: true }, 'ab éa a_ a\u0301 (a)', 'X éa a_ a\u0301 (X)'],
    ['f{', 'X', { word: true }, 'if{ f{', 'if{ X'],
    ['a.b', 'X', { word: true, fixedStrings: true }, 'a.b a.bc', 'X a.bc'],
    ['a.b', 'X', { lines: true }, 'a\u2028b', 'X'],
    [r`(\S+) (\S+)`, r`\L\u$1\E \U$2\r`, { lines: true }, 'ÉCOLE ß', 'École SS\r'],
    [',', r`\r\n`, { lines: true }, 'a,b\r\n', 'a\r\nb\r\n'],
    ['a', r`C:\Users\root $5.00 $$0 ` + '${HOME}', {}, 'a', r`C:\Users\root $5.00 $0 ` + '${HOME}'],
    [r`\<b`, 'X', {}, '<b', 'X', /use -w/],
    ['(a)', '${1}', {}, 'a', '${1}', /write \$1/],
    ['(?<n>a)', '${n}', {}, 'a', '${n}', /write \$<n>/],
    ['a', '$0', {}, 'a', '$0', /write \$&/],
    ['(a)', '$2', {}, 'a', '$2', /has 1 group;/],
    ['a', r`\r\n`, {}, 'a', '\\r\n', /needs --lines/],
    ['(a)', r`\U$1`, {}, 'a', r`\Ua`, /needs --lines/],
    ['a', r`\u00e9`, { lines: true }, 'a', '00e9', /the character itself/],
  ]) {
    it(`${pattern} to ${text} ${Object.keys(options).join(' ')}`, () => {
      const { step, warnings } = commandStep([pattern, text], options);
      assert.equal(replaced(step, input), output);
      assert.equal(warnings.length, warning ? 1 : 0, warnings.join());
      if (warning) assert.match(warnings[0], warning);
    });
  }

  for (const [pattern, advice, text = ''] of [
    [r`\A`, r`(?<![\s\S])`],
    [r`a\z`, r`(?![\s\S])`],
    [r`[\h]`, r`[ \t]`],
    [r`\R`, r`\r\n`],
    [r`a\Kb`, '(?<='],
    [r`\Qa\E`, '-F'],
    [r`\e`, r`\x1b`],
    [r`\pL`, r`\p{L}`],
    [r`\p{Greek}`, 'not valid'],
    [r`\x{41}`, r`\u{41}`],
    ['[^]]', r`[^\]]`],
    ['[]a]', r`[\]a]`],
    ['(?P<n>a)', '(?<n>'],
    ['(?<verb>a)', 'did you mean "verb"', '$<vreb>'],
    ['(a)', 'no group of that name', '$<n>'],
  ]) {
    it(`refuses ${pattern} ${text}`, () => {
      assert.throws(
        () => commandStep([pattern, text]),
        ({ code, message }) => code === 'OPTION' && message.includes(advice),
      );
    });
  }

  it('are known to the state of an in-place edit as they are written', () => {
    const hash = (step) => configHashOf({ steps: [step], inputs: [], inPlace: true });
    assert.equal(hash(commandStep([r`\"a`, 'b']).step), hash(stepOf(replace(new RegExp(r`\"a`, 'g'), 'b'))));
    const rules = (text) =>
      hash(
        commandStep([], {
          expression: [
            ['a', 'b'],
            ['c', text],
          ],
        }).step,
      );
    assert.notEqual(rules('d'), rules('e'));
  });

  it('count the replacements of all rules', () => {
    const reports = [];
    const { step } = commandStep([], {
      expression: [
        ['a', 'b'],
        ['b', 'b'],
      ],
    });
    for (const input of ['a b\n'.repeat(500), 'c']) replaced(step, input, (...report) => reports.push(report));
    assert.deepEqual(reports, [['replacements', 1500]]);
  });

  it('cannot be an async function', async () => {
    await assert.rejects(
      throughVinyl(
        replace('a', () => Promise.reject(new Error('late'))),
        Buffer.from('a'),
      ),
      /returned a promise/,
    );
  });
});

describe('searching and editing several files', () => {
  const files = { 'd/a': 'old old\r\nx\r\nold', 'd/b': 'other\n', 'd/c.pdf': '%PDF-1.4\nkey\n', 'd/e.bin': 'old\0' };

  for (const [args, stdout, exit = 0] of [
    ['match -n old d', 'd/a:1:old\nd/a:1:old\nd/a:3:old\n'],
    ['match -l old d', 'd/a\n'],
    ['match -c old d/a d/b', 'd/a:3\nd/b:0\n'],
    ['match --lines -c old d/a', '2\n'],
    ['match -c old d/b', '0\n', 1],
    ['match -c old d/a --format json', '', 2],
    ['match -l other d --expect any', 'd/b\n'],
    ['replace -e absent x -e other -no d/b', '-no\n'],
    ['replace -e old new -e other old d/b --expect any', 'old\n'],
    ['replace absent x d --in-place --expect any', '', 1],
    ['replace other other d --in-place --expect any', ''],
  ]) {
    it(args, () => assert.equal(new Project(files).sluice(args, { exit }).stdout, stdout));
  }

  it('warns of a binary file only if it was named, and edits no PDF', () => {
    const project = new Project(files);
    assert.doesNotMatch(project.sluice('replace key x d --in-place').stderr, /binary/);
    assert.equal(project.sluice('uppercase d/c.pdf d/e.bin --in-place').stderr.match(/binary/g).length, 2);
    assert.deepEqual(project.tree(), files);
    assert.equal(project.sluice('match key d/c.pdf').stdout, 'key\n');
  });

  it('skips lines where there is no WebAssembly', () => {
    const project = new Project({ a: `${'x\n'.repeat(200)}Old\n${'x\n'.repeat(200)}` });
    const env = { NODE_OPTIONS: '--jitless' };
    for (const pattern of ['Old', '-i old'])
      assert.equal(project.sluice(`match --lines -n ${pattern} a`, { env }).stdout, '201:Old\n');
  });
});
