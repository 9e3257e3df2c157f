import { maxBufferOf } from '../src/core/limits.js';
import { aLocale, checkOptions } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { type CommonOptions, commonRules, editText } from '../src/core/text/text-file.js';
import { upperCaseByCharacter } from '../src/engines/uppercase/by-character.js';
import { upperCaseByLocale } from '../src/engines/uppercase/by-locale.js';

export interface UppercaseOptions extends CommonOptions {
  /** A language whose own rules apply, such as `tr` for the dotted İ. Never taken from the host. */
  locale?: string;
}

/** Upper-cases text files, in their own encoding. */
export const uppercase = plugin({
  name: 'uppercase',
  prepare(options: UppercaseOptions = {}) {
    checkOptions(options, { ...commonRules, locale: aLocale });
    const { locale } = options;
    return (file) =>
      editText(file, options, (spelling) =>
        locale ? upperCaseByLocale(locale, spelling, maxBufferOf(options)) : upperCaseByCharacter(),
      );
  },
});

export { uppercase as default, uppercase as 'module.exports' };
