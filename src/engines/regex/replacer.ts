import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { EditedText } from '../../core/text/edited-text.js';
import type { Spelling } from '../../core/text/spelling.js';
import { regexFor } from './narrow.js';
import type { Pattern } from './pattern.js';
import type { Replacement } from './replacement.js';
import { type Listener, Scanner } from './scanner.js';

export interface Substitution {
  pattern: Pattern;
  replacement: Replacement;
  mustMatch: boolean;
  maxBuffer: number;
}

/** The engine behind `replace`. */
export function replacer(substitution: Substitution, file: FileContext, spelling: Spelling): Converter<Buffer> {
  const { pattern, replacement, mustMatch, maxBuffer } = substitution;
  const { template, needsWholeText } = replacement;
  const { editLog } = file;
  const isAscii = pattern.isAsciiOnly && template !== undefined && /^[\0-\x7f]*$/.test(template);
  const asBytes = isAscii && !needsWholeText && !editLog;
  const edited = new EditedText(spelling, { asBytes, allocate: file.allocate });
  const self = template === undefined ? { file: file.vinyl() } : undefined;
  let isSatisfied = !mustMatch;

  const listener: Listener = {
    between(text) {
      edited.keep(text);
      editLog?.keep(text.length);
    },
    match(match, offset) {
      isSatisfied = true;
      const text = replacement.for(match, offset, self);
      edited.replace(match[0], text);
      editLog?.replace(match[0], text);
    },
    stretch(text) {
      if (template === undefined || !isSatisfied || edited.isTracking || editLog) return false;
      edited.replace(text, text.replace(regexFor(pattern, text), template));
      return true;
    },
  };
  const scanner = new Scanner(pattern, listener, { maxBuffer, whole: needsWholeText, size: file.size, asBytes });

  return {
    write(bytes) {
      scanner.write(edited.read(bytes));
      return edited.take(false);
    },
    flush() {
      scanner.flush();
      if (!isSatisfied) throw noMatch();
      return edited.take(true);
    },
  };
}

export function noMatch(): SluiceError {
  return new SluiceError('EXPECT', 'expected a match, but found none');
}
