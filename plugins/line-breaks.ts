import type { CommandSpec } from '../src/core/command-spec.js';
import { checkOptions } from '../src/core/options.js';
import { plugin } from '../src/core/plugin.js';
import { type TextConverter, writingUtf8 } from '../src/core/text/text-converter.js';
import { type CommonOptions, commonRules, readText } from '../src/core/text/text-file.js';
import { escapeHtml } from '../src/engines/markdown/html.js';

const command: CommandSpec = {
  summary: 'turn plain text into HTML with <br>',
  examples: ['line-breaks poem.txt'],
  canEdit: false,
};

/** Turns plain text into HTML: escapes it, and puts `<br>` before each line end. */
export const lineBreaks = plugin({
  name: 'line-breaks',
  optionsAt: 0,
  command,
  prepare(options: CommonOptions = {}) {
    checkOptions(options, commonRules);
    return (file) => readText(file, options, writingUtf8(breakingLines()));
  },
});

function breakingLines(): TextConverter {
  let isAfterCr = false;
  return {
    write(text) {
      // The LF of a CRLF that was cut in two has had its `<br>`.
      const rest = isAfterCr && text.startsWith('\n') ? '\n' : '';
      isAfterCr = text.endsWith('\r');
      return rest + escapeHtml(text.slice(rest.length)).replace(/\r\n?|\n/g, '<br>$&');
    },
  };
}

export { lineBreaks as default, lineBreaks as 'module.exports' };
