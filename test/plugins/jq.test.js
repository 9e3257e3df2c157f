import assert from 'node:assert/strict';
import { jq } from 'gulp-sluice';
import { latin1, onEveryRoute, throughVinyl, utf16be } from '../support/routes.js';

const compact = (filter, options) => () => jq(filter, { compact: true, ...options });

describe('jq', () => {
  for (const [path, filter] of [
    ['on the fast path', (text) => text],
    ['through real jq', (text) => `${text} | label $unused | .`],
  ]) {
    describe(path, () => {
      onEveryRoute([
        {
          title: 'is pretty by default, and keeps digits and the order of keys',
          plugin: () => jq(filter('.')),
          input: '{"z":9007199254740993,"404":[1.50],"7":{}}',
          output: '{\n  "z": 9007199254740993,\n  "404": [\n    1.50\n  ],\n  "7": {}\n}\n',
        },
        {
          title: 'keeps the space around raw text',
          plugin: () => jq(filter('.[]'), { raw: true }),
          input: '[" a\\n", "", 1, "\\u0000 "]',
          output: ' a\n\n\n1\n\0 \n',
        },
        {
          title: 'takes the elements of arrays and the values of objects',
          plugin: compact(filter('.[].a')),
          input: '[{"a":1},{"a":[2]}] [] {"k":{"a":3}}',
          output: '1\n[2]\n3\n',
        },
        { title: 'sees where .[] ends', plugin: compact(filter('.[], length')), input: '[5,6]', output: '5\n6\n2\n' },
        { title: 'reads UTF-16', plugin: compact(filter('.')), input: utf16be('["é😀"]\r\n'), output: '["é😀"]\n' },
        {
          title: 'reads Windows-1252, with a warning',
          plugin: compact(filter('."é"')),
          input: latin1('{"é":"ü"}'),
          output: '"ü"\n',
          warnings: [/1252/],
        },
        { title: 'gives nothing for nothing', plugin: compact(filter('.')), input: ' \n', output: '' },
        {
          title: 'has args',
          plugin: compact(filter('select(.n > $least) | $name'), { args: { least: 1, name: 'ox' } }),
          input: '{"n":1}{"n":2}',
          output: '"ox"\n',
        },
        {
          title: 'names the record that fails, though others follow',
          plugin: compact(filter('.[] | . + 1')),
          input: '[1,\n  "kiwi",\n  3]',
          error: { code: 'VALUE', lineNumber: 2, column: 3, reason: 'string ("kiwi") and number (1) cannot be added' },
        },
        {
          title: 'refuses what is not JSON',
          plugin: compact(filter('.')),
          input: '1\n[01]',
          error: { code: 'SYNTAX', lineNumber: 2, column: 3 },
        },
        {
          title: 'holds one element at a time',
          plugin: compact(filter('.[] | select(. == 2)'), { maxBuffer: 20 }),
          input: `[${'1,'.repeat(50)}2]`,
          output: '2\n',
        },
        {
          title: 'refuses a record past maxBuffer',
          plugin: compact(filter('length'), { maxBuffer: 20 }),
          input: `1\n[${'1,'.repeat(50)}2]`,
          error: { code: 'LIMIT', lineNumber: 2, column: 1 },
        },
      ]);
    });
  }

  onEveryRoute([
    { title: 'slurps', plugin: compact('add', { slurp: true }), input: '1 2\n3', output: '6\n' },
    { title: 'slurps nothing', plugin: compact('.', { slurp: true }), input: '', output: '[]\n' },
    { title: 'has input', plugin: compact('"\\([., input])"'), input: '1 2 3 4', output: '"[1,2]"\n"[3,4]"\n' },
    { title: 'has inputs', plugin: compact('[inputs]', { nullInput: true }), input: '1 2', output: '[1,2]\n' },
    { title: 'reads no input for null', plugin: compact('[.]', { nullInput: true }), input: '{', output: '[null]\n' },
    { title: 'halts', plugin: compact('if . == 2 then halt end'), input: '1 2 3 {', output: '1\n' },
    { title: 'takes an empty filter for .', plugin: compact(' # nothing'), input: '1', output: '1\n' },
    {
      title: 'tells keys and text from what is not offered',
      plugin: compact('{input_filename, import: "input_line_number"} # include'),
      input: '{}',
      output: '{"input_filename":null,"import":"input_line_number"}\n',
    },
    {
      title: 'refuses a bad filter, also without input',
      plugin: compact('.a b'),
      input: '',
      error: { code: 'OPTION', message: /does not compile: syntax error.*line 1, column 4/ },
    },
    {
      title: 'bounds the input that it has to gather',
      plugin: compact('.', { slurp: true, maxBuffer: 20 }),
      input: '1 '.repeat(50),
      error: { code: 'LIMIT' },
    },
    {
      title: 'bounds endless output',
      plugin: compact('repeat(1)', { maxBuffer: 5000 }),
      input: '1',
      error: { code: 'LIMIT', message: /output is larger than maxBuffer/ },
    },
    {
      title: "says so when jq's stack is too small",
      plugin: compact('.'),
      input: '['.repeat(5000) + ']'.repeat(5000),
      error: { code: 'LIMIT', message: /nests too deep/ },
    },
  ]);

  it('sees the environment as it is at the call', async () => {
    for (const value of ['é=1', 'two']) {
      process.env.SLUICE_TEST = value;
      const { output } = await throughVinyl(jq('$ENV.SLUICE_TEST + env.SLUICE_TEST', { raw: true }), Buffer.from('1'));
      assert.equal(String(output), `${value}${value}\n`);
    }
    delete process.env.SLUICE_TEST;
  });

  it('refuses wrong arguments at the call', () => {
    for (const [args, message] of [
      [[], /filter must be a string/],
      [['.', { join: true }], /unknown option "join"/],
      [['.', { indent: 8 }], /indent must be/],
      [['.', { args: { a: [NaN] } }], /args must be an object of JSON values/],
      [['import "a" as a; .'], /modules are not offered/],
      [['{a: input_line_number}'], /input_line_number is not offered/],
    ]) {
      assert.throws(() => jq(...args), { code: 'OPTION', message });
    }
  });

  onEveryRoute([
    {
      title: 'names encoding where Shift-JIS breaks a string',
      plugin: compact('.'),
      input: latin1('["\x95\\"]'),
      error: { code: 'SYNTAX', message: /set encoding$/ },
    },
    {
      title: 'does not take input after a comma for a key',
      plugin: compact('{a: if . then 0, input else 0 end, now}'),
      input: '{} 7 ',
      output: '{"a":0,"now":null}\n{"a":7,"now":null}\n',
    },
  ]);
});
