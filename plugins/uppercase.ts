import type { CommandSpec } from '../src/core/command-spec.js';
import { flag } from '../src/core/flags.js';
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

const command: CommandSpec = {
  summary: 'turn text into upper case',
  flags: () => [flag('--locale TAG', 'a language whose own rules apply, such as tr')],
  examples: ['uppercase notes.txt', "uppercase 'labels/*.txt' --locale tr -o out"],
  canEdit: true,
};

/** Upper-cases text files, in their own encoding. */
export const uppercase = plugin({
  name: 'uppercase',
  optionsAt: 0,
  command,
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
