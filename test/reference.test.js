import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as sluice from 'gulp-sluice';
import { allCommands } from '#dist/src/cli/commands.js';
import { EXIT } from '#dist/src/cli/exit-codes.js';
import { loadPlugin, pluginNames } from '#dist/src/core/plugin.js';
import { STATUS } from '#dist/src/engines/jq/failure.js';

const read = (file) => fs.readFileSync(new URL(`../${file}`, import.meta.url), 'utf8');
const all = (text, pattern) => Array.from(text.matchAll(pattern), ([, found]) => found);
const sorted = (items) => [...new Set(items)].sort();

const reference = read('docs/reference.md');
const entries = new Map(
  Array.from(reference.matchAll(/^### `?(.*?)`?\n([^]*?)(?=^#|(?![^]))/gm), ([, title, text]) => [title, text]),
);
const optionsIn = (title) => all(entries.get(title), /^\| `(\w+)` /gm);
const flagsIn = (text) => all(text, /^(\|.*)/gm).flatMap((row) => all(row, /`((?:-\w, )?--[a-z\d-]+)/g));

/** Tries sample values for the arguments before a plugin's options, until the plugin takes them. */
function firstArgumentsOf({ name, optionsAt, prepare }) {
  let lists = [[]];
  while (lists[0].length < optionsAt) lists = lists.flatMap((list) => ['.', 1, {}].map((value) => [...list, value]));
  for (const list of lists) {
    try {
      prepare(...list);
      return [name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()), list];
    } catch (error) {
      if (error.code !== 'OPTION') throw error;
    }
  }
  assert.fail(`${name} takes none of the sample values`);
}

/** What comes before the options, for each export that takes some. */
const firstArguments = {
  ...Object.fromEntries(pluginNames().map(loadPlugin).map(firstArgumentsOf)),
  definePlugin: [],
  defineSite: [],
  defineTask: [],
  dest: ['out'],
  download: [[]],
  lines: [],
  paginate: [() => {}],
  serve: ['.'],
  src: ['a'],
  toByteStream: [sluice.uppercase()],
  watch: [() => {}],
};

/** The error for an unknown option lists the known ones. */
async function optionsOf(name) {
  const call = async () => sluice[name](...firstArguments[name], { 'no such option': true });
  const { message } = await call().catch((error) => error);
  return message.split('choose from ')[1].split(', ');
}

describe('the reference', () => {
  it('has an entry for every export, and names every type', () => {
    const types = all(
      read('src/index.ts').replace(/type \{(.*?)\}/g, (_, names) => names.replace(/\w+/g, 'type $&')),
      /type (\w+)/g,
    );
    assert.ok(types.includes('Progress') && types.includes('Replacer'));
    assert.deepEqual(
      Object.keys(sluice).filter((name) => !entries.has(name)),
      [],
    );
    assert.deepEqual(
      types.filter((type) => !new RegExp(`\\b${type}\\b`).test(reference)),
      [],
    );
  });

  it('is checked below for every export that takes options', () => {
    const takeOptions = Object.keys(sluice).filter((name) => /\b(options\?|spec|definition):/.test(entries.get(name)));
    // `render` has those of `template`.
    assert.deepEqual(takeOptions, sorted([...Object.keys(firstArguments), 'render']));
  });

  for (const name of Object.keys(firstArguments)) {
    it(`lists exactly the options of ${name}`, async () => {
      const real = await optionsOf(name);
      const common = real.includes('maxBuffer') ? optionsIn('Common options') : [];
      assert.deepEqual(sorted([...optionsIn(name), ...common]), sorted(real));
    });
  }

  for (const { name, operands, flags } of allCommands()) {
    it(`lists exactly the flags of sluice ${name}`, () => {
      const spelled = ({ short, long }) => (short ? `-${short}, --${long}` : `--${long}`);
      const { Options, ...shared } = flags();
      const usage = `\`${['sluice', name, ...Object.keys(operands)].join(' ')}\``;
      const entry = [...entries.values()].find((text) => text.includes(usage));
      assert.ok(entry, `no entry shows ${usage}`);
      const common = shared.Output ? entries.get('Common options') : '';
      assert.deepEqual(sorted(flagsIn(entry + common)), sorted(Options.map(spelled)));

      const listed = flagsIn(entries.get('Shared flags') + entries.get('download'));
      assert.deepEqual(
        Object.values(shared)
          .flat()
          .map(spelled)
          .filter((flag) => !listed.includes(flag)),
        [],
      );
    });
  }

  it('lists exactly the error codes and the exit codes', () => {
    const errorCodes = all(/type ErrorCode =([^;]*)/.exec(read('src/core/error.ts'))[1], /'(\w+)'/g);
    assert.deepEqual(all(entries.get('SluiceError'), /^\| `([A-Z]+)`/gm), errorCodes);
    const exitCodes = [...Object.values(EXIT), ...Object.values(STATUS)].map(String);
    assert.deepEqual(sorted(all(entries.get('Exit codes'), /^\| (\d+)/gm)), sorted(exitCodes));
  });
});
