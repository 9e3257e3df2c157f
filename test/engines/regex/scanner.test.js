import assert from 'node:assert/strict';
import { RegExpValidator } from '@eslint-community/regexpp';
import fc from 'fast-check';
import { match, replace } from 'gulp-sluice';
import { commandPattern } from '#dist/src/engines/regex/command-pattern.js';
import { analyse } from '#dist/src/engines/regex/pattern.js';
import { outputOf, outputsOf, seeded } from '../../support/converters.js';
import { cut } from '../../support/routes.js';

const joined = (item, options, separator = '') => fc.array(item, options).map((items) => items.join(separator));
const words = (list) => fc.constantFrom(...list.split(' '));

const { source } = fc.letrec((tie) => ({
  atom: words(String.raw`a a b b c A é 😀 \n \r . \w \W \s \d [ab] [^a] [^] [] \x20 \0`),
  group: fc.tuple(words('( ( (?: (?<n>'), tie('source')).map(([open, inner]) => `${open}${inner})`),
  lookaround: fc.tuple(words('(?= (?! (?<= (?<!'), tie('source')).map(([open, inner]) => `${open}${inner})`),
  quantified: fc
    .tuple(
      fc.oneof({ maxDepth: 2 }, tie('atom'), tie('atom'), tie('group')),
      words('* + ? *? +? ?? {2} {1,3} {2,}? {0}'),
    )
    .map((parts) => parts.join('')),
  element: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: tie('atom'), weight: 5 },
    { arbitrary: tie('quantified'), weight: 3 },
    words(String.raw`^ $ \b \B`),
    words(String.raw`\1 \2`),
    tie('group'),
    tie('lookaround'),
  ),
  source: joined(joined(tie('element'), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 }, '|'),
}));

function compile([text, flags]) {
  // V8 crashes on some back-references under the u flag, together with the i flag or a lookbehind.
  if (/\\[12]/.test(text) && flags.includes('u') && (flags.includes('i') || /\(\?<[=!]/.test(text))) return undefined;
  try {
    const regex = new RegExp(text, flags.join(''));
    // Node 24 accepts some nested groups of one name, which the standard forbids.
    new RegExpValidator().validateLiteral(String(regex));
    return regex;
  } catch {
    return undefined;
  }
}

const patterns = fc
  .tuple(
    source,
    fc.tuple(fc.subarray([...'imsu']), words('g g g g g d gy y')).map((flags) => flags.flat()),
  )
  .map(compile)
  .filter(Boolean);
const texts = joined(fc.constantFrom(...'aaabbbcA 1é😀\n\r\0\u2028'), { maxLength: 16, size: 'max' });
const cuts = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 4 });
const templates = words("- <$&> $1|$2 $<n>é $$$01$10$0$3 [$`|$'] $<");

/** Where the engine splits a character the results differ on purpose; the plugins' own tests cover that. */
function assumeWholeCharacters(text, pattern) {
  // After a back-reference at the end of such a text, V8's own result varies from run to run.
  fc.pre(!(pattern.unicode && /\\[12]/.test(pattern.source) && text.endsWith('😀')));
  const all = new RegExp(pattern, `${pattern.flags.replace('g', '')}g`);
  for (const found of text.matchAll(all)) {
    fc.pre(text.slice(0, found.index).isWellFormed() && found.every((capture) => capture?.isWellFormed() ?? true));
  }
}

const run = (plugin, text, sizes) => outputOf(plugin, cut(Buffer.from(text), sizes)).toString();

describe('the scanner, against the native methods', () => {
  it('replaces by a template', () => {
    const property = fc.property(patterns, texts, templates, cuts, (pattern, text, template, sizes) => {
      assumeWholeCharacters(text, pattern);
      const expected = text.replace(new RegExp(pattern), template);
      for (const each of [sizes, [1], [Infinity]]) assert.equal(run(replace(pattern, template), text, each), expected);
    });
    fc.assert(property, seeded(2500));
  });

  it('matches, with the right captures', () => {
    const property = fc.property(patterns, texts, cuts, (pattern, text, sizes) => {
      assumeWholeCharacters(text, pattern);
      const all = [...text.matchAll(new RegExp(pattern, `${pattern.flags.replace('g', '')}g`))].filter(
        ([found]) => found,
      );
      assert.equal(run(match(pattern), text, sizes), all.map(([found]) => `${found}\n`).join(''));
      const events = run(match(pattern, { format: 'json' }), text, sizes)
        .split('\n')
        .slice(0, -1)
        .map(JSON.parse);
      assert.deepEqual(
        events.map(({ line, column, groups }) => [line, column, groups[1]]),
        all.map(({ index, 1: capture }) => {
          const lines = text.slice(0, index).split(/\r\n|\r|\n/);
          return [lines.length, lines.at(-1).length + 1, capture];
        }),
      );
    });
    fc.assert(property, seeded(1500));
  });

  it('gives a function the offset in the whole text', () => {
    const property = fc.property(patterns, texts, cuts, (pattern, text, sizes) => {
      const plain = compile([pattern.source.replace(/\((?!\?)|\(\?<n>/g, '(?:'), [...pattern.flags]]);
      fc.pre(plain !== undefined);
      assumeWholeCharacters(text, plain);
      const mark = (found, offset) => `<${found}@${offset}>`;
      assert.equal(run(replace(plain, mark), text, sizes), text.replace(plain, mark));
    });
    fc.assert(property, seeded(700));
  });

  it('matches the same where lines without a literal are passed over', () => {
    // On texts this long, a loop around a group may backtrack for hours, also in the native method.
    const tame = source.filter((text) => !/\)(?:[*+]|\{2,\})/.test(text));
    const around = fc.oneof(tame, fc.constant(''));
    const withLiteral = fc
      .tuple(around, words('abc abc (abc) (?:abc)+ (?:abc)? a(b)c ab+c abc|b (?!abc) (?=abc)'), around)
      .map(([before, literal, after]) => `(?:${before})${literal}(?:${after})`);
    const pattern = fc
      .tuple(withLiteral, fc.subarray([...'gimu']))
      .map(compile)
      .filter(Boolean);
    const lines = joined(fc.constantFrom('abc', 'abc', 'ABC', ...'abc é😀\r', '\n', '\n', '\r\n'), {
      maxLength: 40,
      size: 'max',
    });
    const property = fc.property(pattern, lines, fc.integer({ min: 5, max: 60 }), (regex, text, size) => {
      assumeWholeCharacters(text, regex);
      const all = [...text.matchAll(new RegExp(regex, `${regex.flags.replace('g', '')}g`))].filter(([found]) => found);
      const expected = all.map(({ 0: found, index }) => {
        const before = text.slice(0, index).split(/\r\n|\r|\n/);
        return [found, before.length, before.at(-1).length + 1];
      });
      const events = run(match(regex, { format: 'json' }), text, [size])
        .split('\n')
        .slice(0, -1)
        .map(JSON.parse);
      assert.deepEqual(
        events.map((event) => [event.text, event.line, event.column]),
        expected,
      );
      assert.equal(run(match(regex), text, [size]), all.map(([found]) => `${found}\n`).join(''));
    });
    fc.assert(property, seeded(1500));
    const dense = 'no\nabc1 é\n'.repeat(200);
    assert.equal(run(match(/abc\d/), dense, [Infinity]), 'abc1\n'.repeat(200));
  });

  it('finds the same in long pieces, whatever is held before them', () => {
    const repeated = (character) => fc.nat(700).map((count) => character.repeat(count));
    const part = fc.oneof(texts, texts, repeated('a'), repeated('😀'), repeated('b\n'), words('[ ]'));
    const pattern = fc.constantFrom(/a+/g, /(?<=a{3})\S/gu, /\[[^]*?\]/g, /^b$\s/gm, /./gsu, /\b/g, /c/, /a(?=a*c)/g);
    const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 3 });
    const property = fc.property(pattern, joined(part, { maxLength: 30, size: 'max' }), sizes, (regex, text, each) => {
      assert.equal(run(replace(regex, '<$&>'), text, each), text.replace(regex, '<$&>'));
    });
    fc.assert(property, seeded(300));
  });

  it('knows which patterns may backtrack without end', () => {
    const tame = [/\w+@\w+/, /v(\d+)\.(\d+)/, /"[^"]*" \S+/, /a.*b/, /\d{1,3}(?:\.\d{3}){3}/];
    const wild = [/(a+)+b/, /(?:a|aa)*b/, /.*a.*b/, /\w+\w+x/, /[a-z]+A\w+!/i, /\w+@?\w+!/, /(?=\w+@)\w+!/];
    assert.deepEqual(
      [...tame, ...wild].filter((regex) => analyse(regex).mayExplode),
      wild,
    );
  });

  it('keeps wide characters whole among stretches that have none', () => {
    const line = fc.constantFrom('a б c\n', 'a😀 b\n', '😀\n', `${'x'.repeat(300)} y\n`, '\n');
    const pattern = fc.constantFrom(/\S/gu, /^.|.$/gmu, /[^a\n]{2}/gu, /\b\S+ /gu, /\p{L}/gu, /\u{1f600}/gu);
    const property = fc.property(pattern, joined(line, { maxLength: 30, size: 'max' }), (regex, text) => {
      assert.equal(run(replace(regex, '<$&>'), text, [1000]), text.replace(regex, '<$&>'));
    });
    fc.assert(property, seeded(300));
  });

  for (const [pattern, text] of [
    [new RegExp(String.raw`[\q{abc|ab}x]`, 'gv'), 'abcabxa'],
    [new RegExp(String.raw`\p{RGI_Emoji}+`, 'gv'), 'a👨‍👩‍👧‍👦🇩🇪\nb👨'],
    [new RegExp(String.raw`\c{1]\8`, 'g'), 'x\\c{1]8y'],
    [/(["']).*?\1/g, `say "it's" or 'no'`],
    [/(?<=(?=a+b)a)a/g, 'aaaab aaa'],
    [/(?<=<[^>]*)x/g, '<a x\n x> x'],
    [/k\b/giu, 'K \u212a k\u017f'],
  ]) {
    it(`handles ${pattern}`, () => {
      assert.equal(run(replace(pattern, '<$&>'), text, [1]), text.replace(pattern, '<$&>'));
    });
  }
});

describe('the scanner, on a live source', () => {
  const fromCommand = (text) => commandPattern(text, {});
  for (const [pattern, line, expected] of [
    [/a/g, 'a a\n', 'X X\n'],
    [/\w+$/gm, 'a a\n', 'a X\n'],
    [/a\n/g, 'a\n', 'X'],
    [/"[^"]*"/g, 'a "b" c\n', 'a X c\n'],
    [/<!--[^]*?-->/g, 'a<!-- b -->\n', 'aX\n'],
    [/(\w+) \1/g, 'a a b\n', 'X b\n'],
    [/a(?=.*z)/g, 'a a\n', 'a a\n'],
    [fromCommand('^'), 'a\n', 'Xa\n'],
    [fromCommand('$'), 'a\r\n', 'aX\r\n'],
    [fromCommand('^a.*$'), 'ab\n', 'X\n'],
  ]) {
    it(`lets a finished line out at once under /${pattern.source.slice(0, 24)}/`, () => {
      assert.deepEqual(outputsOf(replace(pattern, 'X'), [line, line]).map(String), [expected, expected, '']);
    });
  }

  it('holds neither a whole long line nor more than the possible match', () => {
    const chunks = Array(50).fill(`${'"quoted" text '.repeat(5)}`);
    const output = outputOf(replace(/"[^"]*"/g, 'Q', { maxBuffer: 100 }), chunks);
    assert.equal(output.toString(), 'Q text '.repeat(250));
  });

  it('gets through a long match that arrives a byte at a time', () => {
    const text = `a<!--${'x\n'.repeat(100_000)}-->b`;
    assert.equal(run(replace(/<!--[^]*?-->/g, ''), text, [1]), 'ab');
  });
});
