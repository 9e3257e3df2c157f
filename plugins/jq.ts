import type { Transform } from 'node:stream';
import type { CommandSpec } from '../src/core/command-spec.js';
import { type Flag, flag, wholeNumber } from '../src/core/flags.js';
import { aBoolean, anInteger, aString, checkOptions, checkValue, type Rules } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { allowsParts, commonRules } from '../src/core/text/text-file.js';
import type { CommandSettings, JqOptions } from '../src/engines/jq/options.js';
import { Program } from '../src/engines/jq/program.js';
import { Session } from '../src/engines/jq/session.js';
import { jsonValues, type Variables } from '../src/engines/jq/variables.js';
import { EXTENSIONS } from '../src/engines/records/extensions.js';

export type { JqOptions };

const rules: Rules<JqOptions> = {
  ...commonRules,
  raw: aBoolean,
  compact: aBoolean,
  slurp: aBoolean,
  nullInput: aBoolean,
  sortKeys: aBoolean,
  indent: anInteger(0, 7),
  tab: aBoolean,
  args: jsonValues,
};

const command: CommandSpec = {
  summary: 'run a jq filter over JSON',
  operands: { FILTER: 'a filter in the language of jq 1.8; with -f, the file that holds it' },
  flags: () => [
    flag('-r, --raw-output', 'write strings without quotes'),
    flag('-j, --join-output', 'like -r, with no line end after each result'),
    flag('-c, --compact-output', 'write each result on one line'),
    flag('-S, --sort-keys', 'write the keys of objects in order'),
    flag('--tab', 'indent with tabs'),
    flag('--indent N', 'indent with N spaces, at most 7 (default: 2)', wholeNumber),
    flag('-s, --slurp', 'run once, on an array of all values'),
    flag('-n, --null-input', 'run once, on null'),
    flag('-R, --raw-input', 'read each line as a string; with -s, all the input'),
    flag('-f, --from-file', 'read the filter from the file FILTER'),
    variableFlag('--arg NAME TEXT', 'set $NAME to a string', JSON.stringify),
    variableFlag('--argjson NAME JSON', 'set $NAME to a JSON value', String),
    flag('-e, --exit-status', 'exit with 1 if the last result is false or null, and with 4 if there is none'),
  ],
  examples: ["jq -r '.[].title' posts.json", "jq -c 'select(.status >= 500)' access.ndjson", 'jq -S . data --in-place'],
  canEdit: true,
  extensions: ({ rawInput }) => (rawInput ? undefined : EXTENSIONS.json),
  takesText: true,
  habits: {
    '-a --ascii-output --args --jsonargs --rawfile --raw-output0 --seq --slurpfile --stream --unbuffered -L':
      'this flag of jq is not offered',
    '-M --monochrome-output': 'set NO_COLOR=1',
    '-C --color-output': 'leave it out: output is coloured on a terminal, and only there',
  },
  run: async (invocation, runner) => (await import('../src/engines/jq/run-command.js')).runCommand(invocation, runner),
};

/** Runs a jq 1.8 filter over JSON and NDJSON files. */
export const jq: (filter: string, options?: JqOptions) => Transform = plugin({
  name: 'jq',
  optionsAt: 1,
  command,
  publicArguments: 2,
  prepare(filter: string, options: JqOptions = {}, command: CommandSettings = {}) {
    checkValue('filter', filter, aString);
    checkOptions(options, rules);
    const program = new Program(filter, { ...options, ...command });
    return (file) => new Session(program).readAlone(file);
  },
  // A filter with a fast path looks at nothing but the record at hand.
  splitsAtLines: (_file, filter: string, options: JqOptions = {}, command: CommandSettings = {}) =>
    allowsParts(options) && new Program(filter, { ...options, ...command }).fastPath !== undefined,
  circumstances: (filter: string) => Program.circumstancesOf(filter),
});

/** Both kinds go into one list, since jq takes the first value that a name is given. */
function variableFlag(syntax: string, help: string, toJson: (text: string) => string): Flag {
  const read: Flag['read'] = ([name, text], earlier = []) => [...(earlier as Variables), [name, toJson(text)]];
  return { ...flag(syntax, help, read), option: 'variables' };
}

export { jq as default, jq as 'module.exports' };
