import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { match, replace } from 'gulp-sluice';
import { liveContext } from '#dist/src/core/live-context.js';
import { loadPlugin, stepOf } from '#dist/src/core/plugin.js';
import { createStep } from '#dist/src/core/step.js';
import { outputsOf, seeded } from '../../support/converters.js';
import { bytes, cut, latin1, onEveryRoute, utf16be } from '../../support/routes.js';

function convert(step, input, sizes, context) {
  const converter = step.open({ ...liveContext(), warn() {}, ...context });
  const outputs = Array.from(cut(Buffer.from(input), sizes), (chunk) => Buffer.from(converter.write(chunk)));
  return Buffer.concat([...outputs, converter.flush()]);
}

function commandStep(name, operands, options) {
  const spec = loadPlugin(name);
  return createStep(spec, spec.command.toArguments(operands, options, { warn() {}, needsCounts: true }));
}

const lines = { lines: true };
const FILLER = 'nothing here\r\n'.repeat(25);

describe('searching line by line', () => {
  onEveryRoute([
    {
      title: 'keeps every kind of line end out of a match',
      plugin: () => replace(/\s+$/g, '', lines),
      input: 'a \r\n\r\nb\t\rc \n\n ',
      output: 'a\r\n\r\nb\rc\n\n',
    },
    {
      title: 'puts no empty match after a match',
      plugin: () => replace(/b*/g, '-', lines),
      input: 'abc\n\nb\n',
      output: '-a-c-\n-\n-\n',
    },
    { title: 'finds no line in an empty file', plugin: () => replace(/^/, '#', lines), input: '', output: '' },
    {
      title: 'replaces once a line without g',
      plugin: () => replace(/a/, 'b', lines),
      input: 'aa\naa',
      output: 'ba\nba',
    },
    {
      title: "writes the line's own end",
      plugin: () => replace(',', '\n', lines),
      input: utf16be('a,é\nc,d\re,f\r\ng,h'),
      output: utf16be('a\né\nc\rd\re\r\nf\r\ng\r\nh'),
    },
    {
      title: 'takes the line end from a line that was skipped',
      plugin: () => replace('old', '\n', lines),
      input: `${FILLER}old`,
      output: `${FILLER}\r\n`,
    },
    {
      title: 'shows a function the line',
      plugin: () => replace(/b/g, (_, offset, line) => `${offset}${line}`, lines),
      input: 'ab\r\nbc',
      output: 'a1ab\r\n0bcc',
    },
    {
      title: 'spells new text as the skipped lines are spelled',
      plugin: () => replace('old', 'é', lines),
      input: latin1(`${FILLER}ü\n${FILLER}old\n`),
      output: latin1(`${FILLER}ü\n${FILLER}é\n`),
      warnings: [/not UTF-8/],
    },
    {
      title: 'says where new text does not fit',
      plugin: () => replace('old', 'ж', lines),
      input: latin1(`ü\n${FILLER}a old\n`),
      error: { code: 'ENCODING', lineNumber: 27, column: 3 },
    },
    {
      title: 'prints the lines that match, an empty one too',
      plugin: () => match(/^$|é/, lines),
      input: bytes(latin1('é é\r\nx\r\n\r\n'), 'aé'),
      output: 'é é\n\naé\n',
      warnings: [/not UTF-8/],
    },
    {
      title: 'prints a capture for each match',
      plugin: () => match(/a\s*(\d)/, { lines: true, group: 1 }),
      input: 'a1 a2 a\n3',
      output: '1\n2\n',
    },
    {
      title: 'counts the lines that it skips',
      plugin: () => match('old', { lines: true, expect: 'none' }),
      input: `${FILLER}\r\r\n${FILLER} old`,
      error: { code: 'EXPECT', lineNumber: 53, column: 2 },
    },
    {
      title: 'finds the letters that fold to ASCII',
      plugin: () => match(/masked/iu, lines),
      input: `${FILLER}MAſ\u212AED\n${FILLER}`,
      output: 'MAſ\u212AED\n',
    },
    {
      title: 'holds no more of a line than a match needs',
      plugin: () => replace(/^a|b$/g, '-', { lines: true, maxBuffer: 20 }),
      input: `${'ab'.repeat(8)}\n`,
      output: `-${'ba'.repeat(7)}-\n`,
    },
    {
      title: 'refuses to print a line beyond maxBuffer',
      plugin: () => match('old', { lines: true, maxBuffer: 20 }),
      input: `a\n${'b'.repeat(300)}\n`,
      error: { code: 'LIMIT', lineNumber: 2 },
    },
  ]);

  it('passes a long line on before it ends', () => {
    const chunks = [...Array(4).fill('f(x);'.repeat(10_000)), '\r', '\nf'];
    const outputs = outputsOf(replace(/^f|;$/g, '_', lines), chunks);
    assert.ok(outputs[2].length > 49_000);
    assert.equal(Buffer.concat(outputs).toString(), `_${'f(x);'.repeat(40_000).slice(1, -1)}_\r\n_`);
  });

  it('tries a pattern that starts with .* once in a line', () => {
    const long = 'f(x);'.repeat(400_000);
    const step = commandStep('replace', ['(.*)TODO.', '$1!'], lines);
    assert.ok(convert(step, `${long}\naTODO:b${long}\nTODO`, [60_000]).toString() === `${long}\na!b${long}\nTODO`);
  });

  it('gives with skipped lines what it gives without', () => {
    const piece = fc.constantFrom(
      'old',
      'OLD',
      'ol',
      'd',
      'жук',
      '\n',
      '\r',
      '\r\n',
      ' ',
      FILLER,
      `${'x'.repeat(300)}\n`,
    );
    const sizes = fc.array(fc.integer({ min: 1, max: 1500 }), { minLength: 1 });
    const search = fc.constantFrom(/old/g, /old/gi, /\w*old\b/g, /жук/gu);
    fc.assert(
      fc.property(
        fc.array(piece, { maxLength: 40, size: 'max' }),
        sizes,
        search,
        fc.boolean(),
        fc.constantFrom(undefined, 10, 1e6),
        (pieces, sizes, regex, lines, size) => {
          const text = pieces.join('');
          const run = (plugin) => convert(stepOf(plugin), text, sizes, { size }).toString();
          assert.equal(run(replace(regex, '<$&>', { lines })), text.replace(regex, '<$&>'));
          assert.equal(
            run(match(regex, { lines, group: 0 })),
            (text.match(regex) ?? []).map((one) => `${one}\n`).join(''),
          );
          const places = text
            .split(/\r\n|[\r\n]/)
            .flatMap((line, index) =>
              [...line.matchAll(regex)].map((one) => `"line":${index + 1},"column":${one.index + 1}`),
            );
          assert.deepEqual(
            run(match(regex, { lines, format: 'json' })).match(/"line":\d+,"column":\d+/g) ?? [],
            places,
          );
        },
      ),
      seeded(300),
    );
  });

  describe('beside GNU sed and grep', () => {
    before(function () {
      if (!['sed', 'grep'].every((tool) => /\(GNU \w+\)/.test(spawnSync(tool, ['--version']).stdout))) this.skip();
    });
    const peer = (tool, args, input) =>
      spawnSync(tool, args, { input, encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } }).stdout;

    // POSIX takes the longest match and JavaScript the first. They agree if a part that varies shares no character with the next.
    const atoms = [
      ['a', '[aA]', '(a|A)', '(aA)'],
      ['b', '[b-c]', 'bcb'],
      [' ', '\\s', '[^a-cA._]'],
      ['\\.', '_'],
    ];
    const part = (choices) =>
      fc.tuple(fc.constantFrom(...choices), fc.constantFrom('', '', '*', '+', '?', '{1,2}')).map((two) => two.join(''));
    const pattern = fc
      .tuple(
        fc.constantFrom('', '', '^'),
        fc.shuffledSubarray(atoms, { minLength: 1, maxLength: 3 }).chain((some) => fc.tuple(...some.map(part))),
        fc.constantFrom('', '', '$', '.*'),
      )
      .map(([start, parts, end]) => `${start}(${parts.join('')})${end}`);
    const input = fc
      .array(fc.constantFrom(...'aAbc ._\t\n\n', 'bcb'), { maxLength: 200, size: 'max' })
      .map((all) => all.join(''));
    const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

    it('replaces as sed -E does', () => {
      const text = fc.array(
        fc.constantFrom('x', 'Y', '$1', '$&', '\\n', '\\t', '\\U$1', '\\L$&', '\\uxy', '\\lYY', '\\E'),
        { maxLength: 4 },
      );
      fc.assert(
        fc.property(pattern, text, input, sizes, (pattern, pieces, input, sizes) => {
          const text = pieces.join('');
          const expected = peer(
            'sed',
            ['-E', `s/${pattern}/${text.replaceAll('$1', '\\1').replaceAll('$&', '&')}/g`],
            input,
          );
          assert.equal(convert(commandStep('replace', [pattern, text], lines), input, sizes).toString(), expected);
        }),
        seeded(150),
      );
    });

    it('chooses lines as grep -E does', () => {
      const flags = { n: 'lineNumber', c: 'count', i: 'ignoreCase', w: 'word' };
      fc.assert(
        fc.property(pattern, fc.subarray(Object.keys(flags)), input, sizes, (pattern, letters, input, sizes) => {
          // With -w, grep treats an empty match in its own way.
          fc.pre(!letters.includes('w') || !new RegExp(pattern).test(''));
          const options = { lines: true, ...Object.fromEntries(letters.map((letter) => [flags[letter], true])) };
          assert.equal(
            convert(commandStep('match', [pattern], options), input, sizes).toString(),
            peer('grep', [`-E${letters.join('')}`, pattern], input),
          );
        }),
        seeded(150),
      );
    });
  });
});
