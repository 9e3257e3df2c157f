import assert from 'node:assert/strict';
import gulpReplace from 'gulp-replace';
import { replace } from 'gulp-sluice';
import { latin1, onEveryRoute, throughVinyl } from '../support/routes.js';

const asNative = (title, pattern, replacement, input) => ({
  title,
  plugin: () => replace(pattern, replacement),
  input,
  output: input.replace(pattern, replacement),
});

describe('replace', () => {
  onEveryRoute([
    asNative('settles a match that ends with the input', /\w+$/g, '<$&>', 'one two'),
    asNative('replaces once without the g flag', /a/, 'b', 'aaa'),
    asNative('stops at the first gap under the y flag', /a/gy, 'b', 'aaxa'),
    asNative('matches across lines and chunks', /<!--[^]*?-->/g, '', `a<!--${'x\n'.repeat(5000)}-->b`),
    asNative('looks behind and ahead', /(?<=v=)5(?!\d)/g, '9', 'n=5 v=5 v=55'),
    asNative('fills in captures', /(\w+)@(?<host>\w+)/g, '$<host>:$1$$$3', 'me@box\n'),
    asNative('knows the text before and after', /b/g, "[$`|$']", 'abcb'),
    asNative('finds empty matches', /x*/g, '-', 'axb'),
    asNative('matches in an empty file', /^/g, 'new', ''),
    asNative('gives a function the whole text if it asks', /b/g, (found, offset, text) => text.length + offset, 'abcb'),
    asNative('gives it to a rest parameter too', /(?<x>b)/g, (...all) => JSON.stringify(all), 'abcb'),
    asNative('gives it to a parameter with a default', /b/g, (found, offset = 0, text = '') => text + offset, 'abcb'),
    {
      title: 'takes strings literally',
      plugin: () => replace('a.', "$&$'"),
      input: 'a. ab a.',
      output: "$&$' ab $&$'",
    },
    {
      title: 'shows a function the file',
      plugin: () =>
        replace('@', function () {
          return this.file.relative;
        }),
      input: '[@]',
      output: '[file.txt]',
    },
    { title: 'puts nothing inside a character', plugin: () => replace(/(?:)/g, '|'), input: '😀a', output: '|😀|a|' },
    {
      title: 'nor where the engine errs under the u flag',
      plugin: () => replace(/(?![^])/gu, '|'),
      input: '😀a',
      output: '😀a|',
    },
    asNative('lets two halves make a whole again', /./g, '$&', 'a😀b'),
    {
      title: 'refuses to write half a character',
      plugin: () => replace(/./g, '[$&]'),
      input: '😀',
      error: { code: 'ENCODING', message: /u flag/ },
    },
    ...[/a/, /a/g].map((pattern) => ({
      title: `points at the byte that belies its choice of encoding, with ${pattern}`,
      plugin: () => replace(pattern, 'é'),
      input: latin1('a\nb\nbü\nb\n'),
      error: { code: 'ENCODING', lineNumber: 3, column: 2 },
    })),
    {
      title: 'edits binary files on request',
      plugin: () => replace('a', 'b', { skipBinary: false }),
      input: [0, 0x61, 0xff],
      output: [0, 0x62, 0xff],
      warnings: [/1252/],
    },
    {
      title: 'meets an expectation',
      plugin: () => replace('a', 'b', { expect: 'some' }),
      input: 'x\na\nx\n',
      output: 'x\nb\nx\n',
    },
    {
      title: 'fails a file with nothing to replace, on request',
      plugin: () => replace('z', 'b', { expect: 'some' }),
      input: 'a',
      error: { code: 'EXPECT', plugin: 'replace', fileName: /file\.txt$/ },
    },
    {
      title: 'says where a match outgrew maxBuffer',
      plugin: () => replace(/<[^>]*>/g, '', { maxBuffer: 50 }),
      input: `ok\né <${'x'.repeat(200)}>`,
      error: { code: 'LIMIT', lineNumber: 2, column: 3, message: /maxBuffer/ },
    },
    {
      title: 'holds the whole text only up to maxBuffer',
      plugin: () => replace(/a/g, '$`', { maxBuffer: 50 }),
      input: 'a'.repeat(51),
      error: { code: 'LIMIT', message: /whole/ },
    },
    {
      title: 'says where a function threw',
      plugin: () => replace(/\{.*/g, (found) => JSON.parse(found)),
      input: 'a\r\nb {',
      error: { code: 'VALUE', lineNumber: 2, column: 3, message: /JSON/ },
    },
  ]);

  it('takes a match of 20 MB', async () => {
    // Not `x+`: in a process that has compiled many patterns, V8 stops optimising it, and its stack then runs out.
    const { output } = await throughVinyl(replace(/xx*/g, 'y'), Buffer.from(`a${'x'.repeat(20e6)}b`));
    assert.equal(output.toString(), 'ayb');
  });

  it('gives what gulp-replace gives on buffers', async () => {
    const text = 'old, older\r\nbold é $1';
    for (const args of [
      ['old', '$&'],
      [/(o)ld/g, '$1'],
      [/old/, 'x'],
      ['old', (found) => found.toUpperCase()],
    ]) {
      const [ours, theirs] = [replace, gulpReplace].map((plugin) => throughVinyl(plugin(...args), Buffer.from(text)));
      assert.equal(String((await ours).output), String((await theirs).output));
    }
  });

  it('refuses wrong arguments at the call', () => {
    assert.throws(() => replace(5, 'a'), { code: 'OPTION', plugin: 'replace', message: /^search must be/ });
    assert.throws(() => replace('a'), { message: /^replacement must be .*not undefined/ });
    assert.throws(() => replace('a', 'b', { skipbinary: true }), {
      message: /"skipbinary"; did you mean "skipBinary"/,
    });
    assert.throws(() => replace('a', 'b', { expect: 'none' }), { message: /^expect must be/ });
  });
});
