import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { maxBufferOf } from '../../core/limits.js';
import { type FileType, typeByName, typeOf } from '../records/extensions.js';
import { type Pattern, staysInLine } from '../regex/pattern.js';
import type { Spelling } from '../../core/text/spelling.js';
import { editText } from '../../core/text/text-file.js';
import { csvDates } from './csv-dates.js';
import { datePattern, derivedPattern } from './date-pattern.js';
import { JsonDates } from './json-dates.js';
import type { DatesOptions } from './options.js';
import { Rewriter } from './rewriter.js';
import { TextDates } from './text-dates.js';
import { typeByContent } from './type-by-content.js';

/** Returns what gives each file the engine for its type. */
export function dateConverters(options: DatesOptions): (file: FileContext) => Converter<Buffer> {
  const { fields = ['timestamp'], onInvalid } = options;
  const job = { rewriter: new Rewriter(options), fields, onInvalid, maxBuffer: maxBufferOf(options) };
  let pattern: Pattern | undefined;

  function engine(type: FileType, file: FileContext, spelling: Spelling): Converter<Buffer> {
    const unused = type === 'text' ? 'fields' : 'pattern';
    if (options[unused]) {
      file.warn(new SluiceError('OPTION', `${unused} does not apply to ${type}; if this is something else, set type`));
    }
    if (type === 'json') return new JsonDates(job, file, spelling);
    if (type === 'csv') return csvDates(job, file, spelling);
    pattern ??= patternFor(options, job.rewriter);
    return new TextDates(job, pattern, file, spelling);
  }

  return (file) => {
    const named = typeOf(file);
    let isBinary = true;
    const converter = editText(file, options, (spelling) => {
      isBinary = false;
      if (options.type ?? file.path) return engine(options.type ?? named ?? 'text', file, spelling);
      return typeByContent(options.fields ? 'csv' : 'text', (type) => engine(type, file, spelling));
    });
    return {
      write: (chunk) => converter.write(chunk),
      flush() {
        const rest = converter.flush();
        // A picture among the files is no news, but an export with a stray NUL is.
        if (isBinary && named && !file.isNamed)
          file.warn(new SluiceError('ENCODING', 'left as it is: a NUL byte makes it binary'));
        return rest;
      },
    };
  };
}

/** Lines of JSON that parse by themselves are whole records. A CSV's rows need its header. */
export function hasDatesByLine(file: string, options: DatesOptions): boolean {
  const type = options.type ?? typeByName(file) ?? 'text';
  return type === 'json' || (type === 'text' && staysInLine(patternFor(options, new Rewriter(options))));
}

function patternFor({ pattern }: DatesOptions, { form }: Rewriter): Pattern {
  return pattern ? datePattern(pattern) : derivedPattern(form.pattern);
}
