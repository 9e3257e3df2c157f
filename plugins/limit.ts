import type { CommandSpec } from '../src/core/command-spec.js';
import { numberIfDigits } from '../src/core/flags.js';
import { anInteger, checkOptions, checkValue } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { firstCharacters } from '../src/core/text/first-characters.js';
import { type CommonOptions, commonRules, editText } from '../src/core/text/text-file.js';

const command: CommandSpec = {
  summary: 'keep the first characters',
  operands: { COUNT: 'how many code points to keep' },
  examples: ['limit 200 notes.txt', 'limit 1000 https://example.org/big.log'],
  canEdit: true,
  habits: { '-n -c': 'leave it out: COUNT is the first argument, and counts characters' },
  toArguments: ([count], options) => [numberIfDigits(count), options],
};

/** Keeps the first `count` code points of each file, and stops reading. */
export const limit = plugin({
  name: 'limit',
  optionsAt: 1,
  command,
  prepare(count: number, options: CommonOptions = {}) {
    checkValue('count', count, anInteger(0));
    checkOptions(options, commonRules);
    return (file) => editText(file, options, () => firstCharacters(count, file));
  },
});

export { limit as default, limit as 'module.exports' };
