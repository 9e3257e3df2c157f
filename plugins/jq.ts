import { aBoolean, anInteger, aString, checkOptions, checkValue, type Rules } from '../src/convert/options.js';
import { type Plugin, plugin } from '../src/convert/plugin.js';
import { type CommandSettings, Program } from '../src/jq/program.js';
import { Session } from '../src/jq/session.js';
import { jsonValues } from '../src/jq/variables.js';
import { type CommonOptions, commonRules } from '../src/text/text-file.js';

export interface JqOptions extends CommonOptions {
  /** Writes strings as text, without quotes. */
  raw?: boolean;
  /** Writes each result on one line. Wins over `tab` and `indent`. */
  compact?: boolean;
  /** Runs the filter once, on an array of all the file's values. */
  slurp?: boolean;
  /** Runs the filter once, on `null`. It can read the file with `input` and `inputs`. */
  nullInput?: boolean;
  /** Writes the keys of each object in order. */
  sortKeys?: boolean;
  /** Spaces per level, from 0 to 7. Default: 2. */
  indent?: number;
  /** Indents with tabs. Wins over `indent`. */
  tab?: boolean;
  /** JSON values that the filter sees as `$name`. */
  args?: Readonly<Record<string, unknown>>;
}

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
export const jq: Plugin<[filter: string, options?: JqOptions]> = plugin({
  name: 'jq',
  // The third argument is the command's. As an argument, it reaches worker threads and a task's recipe.
  prepare(filter: string, options: JqOptions = {}, command: CommandSettings = {}) {
    checkValue('filter', filter, aString);
    checkOptions(options, rules);
    const program = new Program(filter, { ...options, ...command });
    return (file) => new Session(program).readOnly(file);
  },
  circumstances: (filter: string) => Program.circumstancesOf(filter),
});

export { jq as default, jq as 'module.exports' };
