import assert from 'node:assert/strict';
import { match } from 'gulp-sluice';
import { BOM, bytes, latin1, onEveryRoute, throughVinyl, utf16le } from '../support/routes.js';

describe('match', () => {
  onEveryRoute([
    {
      title: 'finds the match that ends with the input',
      plugin: () => match(/\w+/),
      input: 'one two',
      output: 'one\ntwo\n',
    },
    { title: 'leaves empty matches out', plugin: () => match(/x*/g), input: 'axxb', output: 'xx\n' },
    { title: 'takes a string literally', plugin: () => match('a.'), input: 'ab a.', output: 'a.\n' },
    {
      title: 'writes a numbered capture',
      plugin: () => match(/a(\d)?/, { group: 1 }),
      input: 'a1 a a2',
      output: '1\n2\n',
    },
    { title: 'writes a named capture', plugin: () => match(/a(?<n>\d)/, { group: 'n' }), input: 'a1', output: '1\n' },
    { title: 'writes UTF-8 with no BOM', plugin: () => match(/^caf./), input: utf16le('café'), output: 'café\n' },
    {
      title: 'reads Windows-1252',
      plugin: () => match(/€\d/),
      input: latin1('\x805'),
      output: '€5\n',
      warnings: [/1252/],
    },
    {
      title: 'counts lines at LF, CRLF and CR, and columns in UTF-16 units without the BOM',
      plugin: () => match(/(?<n>\d)/, { format: 'json' }),
      input: `${BOM}1\r\n\r\n\r😀é2`,
      output: [
        '{"file":"file.txt","line":1,"column":1,"text":"1","groups":{"1":"1","n":"1"}}\n',
        '{"file":"file.txt","line":4,"column":4,"text":"2","groups":{"1":"2","n":"2"}}\n',
      ].join(''),
    },
    {
      title: 'keeps the contents',
      plugin: () => match(/a/, { format: 'keep' }),
      input: utf16le('a b'),
      output: utf16le('a b'),
    },
    {
      title: 'finds nothing in a binary file',
      plugin: () => match(/a/),
      input: bytes('a', [0]),
      output: '',
      except: ['byte stream'],
    },
    {
      title: 'fails at the first match that is not wanted',
      plugin: () => match(/debugger/, { expect: 'none' }),
      input: 'f();\n  debugger;\ndebugger;',
      error: { code: 'EXPECT', lineNumber: 2, column: 3, message: /file\.txt:2:3: .*"debugger"/ },
    },
    {
      title: 'fails without a match that is wanted',
      plugin: () => match(/z/, { expect: 'some' }),
      input: 'a',
      error: { code: 'EXPECT' },
    },
  ]);

  it('emits each match', async () => {
    const events = [];
    await throughVinyl(
      match(/(?<word>\w)(!)?/).on('match', (event) => events.push(event)),
      Buffer.from('\n a'),
      'sub/a.txt',
    );
    assert.deepEqual(events, [
      { file: 'sub/a.txt', line: 2, column: 2, text: 'a', groups: { 1: 'a', 2: undefined, word: 'a' } },
    ]);
  });

  it('refuses a group that the pattern lacks', () => {
    assert.throws(() => match(/(?<a>x)/, { group: 2 }), {
      code: 'OPTION',
      message: /group must be .*\(0, 1, a\), not 2/,
    });
  });

  it('refuses nested groups of one name on every version of Node', () => {
    const source = '(?<n>(?<n>a)|b)';
    assert.throws(() => match(new RegExp(source)), /duplicate capture group name/i);
  });
});
