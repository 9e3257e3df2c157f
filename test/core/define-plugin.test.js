import assert from 'node:assert/strict';
import path from 'node:path';
import { definePlugin } from 'gulp-sluice';
import { Project, ROOT } from '../support/project.js';
import { BOM, bytes, latin1, onEveryRoute, throughVinyl, utf16be } from '../support/routes.js';

const swap = definePlugin({
  name: 'swap',
  create: ({ from, to }) => ({ write: (text) => text.replaceAll(from, to) }),
});

const holdAll = (definition) =>
  definePlugin({
    name: 'hold',
    ...definition,
    create() {
      let held = '';
      return { write: (text) => ((held += text), ''), flush: () => `[${held}]` };
    },
  });

const writing = (write) => definePlugin({ name: 'custom', create: (_, context) => ({ write: () => write(context) }) });
const mixed = bytes('é a ', latin1('é a '), 'é');

describe('definePlugin', () => {
  onEveryRoute([
    { title: 'passes its options on', plugin: () => swap({ from: 'é', to: '😀' }), input: 'café', output: 'caf😀' },
    { title: 'edits in the encoding of the file', plugin: holdAll(), input: utf16be('é😀'), output: utf16be('[é😀]') },
    { title: 'converts to UTF-8 with no BOM', plugin: holdAll({ kind: 'convert' }), input: `${BOM}é`, output: '[é]' },
    { title: 'flushes an empty file', plugin: holdAll(), input: '', output: '[]' },
    {
      title: 'gives a file of two encodings its own bytes back, however late',
      plugin: holdAll(),
      input: mixed,
      output: bytes('[', mixed, ']'),
      warnings: [/1252/],
    },
    {
      title: 'writes new text in the encoding seen so far',
      plugin: () => swap({ from: 'a', to: 'ü' }),
      input: latin1('é a'),
      output: latin1('é ü'),
      warnings: [/1252/],
    },
    {
      title: 'fails when later bytes show that the choice of encoding was wrong',
      plugin: () => swap({ from: 'a', to: 'ü' }),
      input: latin1('a é'),
      error: { code: 'ENCODING', message: /encoding/ },
    },
    {
      title: 'passes binary files',
      plugin: holdAll(),
      input: [0x61, 0, 0xff],
      output: [0x61, 0, 0xff],
      except: ['byte stream'],
    },
    {
      title: 'shows the file and takes warnings',
      plugin: writing(({ file, warn }) => (warn('careful'), file.basename)),
      input: 'x',
      output: 'file.txt',
      warnings: [/file\.txt: careful$/],
    },
    {
      title: 'turns a throw into an error that names plugin and file',
      plugin: writing(() => JSON.parse('{')),
      input: 'x',
      error: { plugin: 'custom', code: 'VALUE', fileName: /file\.txt$/ },
    },
    {
      title: 'refuses a result that is no string',
      plugin: writing(() => {}),
      input: 'x',
      error: { message: /write must be a string, not undefined/ },
    },
  ]);

  it('renames the file', async () => {
    const { file } = await throughVinyl(holdAll({ extension: '.out' })(), Buffer.from('x'), 'a.b.txt');
    assert.equal(file.basename, 'a.b.out');
  });

  it('refuses a wrong definition and wrong common options at the call', () => {
    assert.throws(() => definePlugin({ name: 'x' }), { code: 'OPTION', message: /create/ });
    assert.throws(() => holdAll({ kind: 'other' }), { code: 'OPTION', message: /kind/ });
    assert.throws(() => swap({ encoding: 'klingon' }), { code: 'OPTION', plugin: 'swap', message: /encoding/ });
  });

  it('has types that ask for the options if one is required', () => {
    const project = new Project({
      'use.mts': `import { definePlugin } from 'gulp-sluice';
        const converter = { write: (text: string) => text };
        definePlugin({ name: 'none', create: () => converter })();
        definePlugin({ name: 'optional', create: (_: { a?: number }) => converter })();
        const required = definePlugin({ name: 'required', create: (_: { a: number }) => converter });
        required({ a: 1, encoding: 'latin1' });
        // @ts-expect-error
        required();`,
    });
    const flags = '--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext use.mts'.split(' ');
    const { status, stdout } = project.run(process.execPath, [
      path.join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...flags,
    ]);
    assert.deepEqual([status, stdout], [0, '']);
  });

  it('refuses a flush that is no function', async () => {
    const plugin = definePlugin({ name: 'odd', create: () => ({ write: (text) => text, flush: 'end' }) });
    await assert.rejects(throughVinyl(plugin(), Buffer.from('a')), { code: 'OPTION', message: /flush/ });
  });
});
