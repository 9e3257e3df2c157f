import type { Transform } from 'node:stream';
import { aBoolean, anInteger, aString, checkOptions, checkValue, type Rules } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import type { CommandSettings, JqOptions } from '../src/engines/jq/options.js';
import { Program } from '../src/engines/jq/program.js';
import { Session } from '../src/engines/jq/session.js';
import { jsonValues } from '../src/engines/jq/variables.js';
import { allowsParts, commonRules } from '../src/core/text/text-file.js';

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

/** Runs a jq 1.8 filter over JSON and NDJSON files. */
export const jq: (filter: string, options?: JqOptions) => Transform = plugin({
  name: 'jq',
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

export { jq as default, jq as 'module.exports' };
