import { anInteger, checkOptions, checkValue } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { firstCharacters } from '../src/core/text/first-characters.js';
import { type CommonOptions, commonRules, editText } from '../src/core/text/text-file.js';

/** Keeps the first `count` code points of each file, and stops reading. */
export const limit = plugin({
  name: 'limit',
  prepare(count: number, options: CommonOptions = {}) {
    checkValue('count', count, anInteger(0));
    checkOptions(options, commonRules);
    return (file) => editText(file, options, () => firstCharacters(count, file));
  },
});

export { limit as default, limit as 'module.exports' };
