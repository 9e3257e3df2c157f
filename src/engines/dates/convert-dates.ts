import type { Converter, FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { maxBufferOf } from '../../core/limits.js';
import { type FileType, typeByName, typeOf } from '../records/extensions.js';
import { staysInLine } from '../regex/pattern.js';
import type { Spelling } from '../../core/text/spelling.js';
import { editText } from '../../core/text/text-file.js';
import { csvDates } from './csv-dates.js';
import { datePattern, derivedPattern } from './date-pattern.js';
import { Doubts } from './doubts.js';
import { JsonDates } from './json-dates.js';
import { LogDates } from './log-dates.js';
import type { DatesOptions } from './options.js';
import { inputForm } from './read/forms.js';
import { Rewriter } from './rewriter.js';
import { StampSearch } from './stamp-search.js';
import { type Search, TextDates } from './text-dates.js';
import { typeByContent } from './type-by-content.js';

/** Returns what gives each file the engine for its type. */
export function dateConverters(options: DatesOptions): (file: FileContext) => Converter<Buffer> {
  const { fields = ['timestamp'], header, onInvalid } = options;
  const job = { rewriter: new Rewriter(options), fields, header, onInvalid, maxBuffer: maxBufferOf(options) };
  let search: Search | undefined;
  let stamps: StampSearch | undefined;

  function engine(type: FileType, file: FileContext, spelling: Spelling): Converter<Buffer> {
    const unused = type === 'text' ? 'fields' : 'pattern';
    if (options[unused]) {
      file.warn(new SluiceError('OPTION', `${unused} does not apply to ${type}; if this is something else, set type`));
    }
    if (type === 'json') return new JsonDates(job, file, spelling);
    if (type === 'csv') return csvDates(job, file, spelling);
    const doubts = new Doubts(!options.type && !file.path);
    if (job.rewriter.from.includes('log') && !options.pattern) {
      return new LogDates(job, (stamps ??= stampSearchFor(job.rewriter)), doubts, file, spelling);
    }
    return new TextDates(job, (search ??= searchFor(options, job.rewriter)), doubts, file, spelling);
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

/**
 * Lines of JSON that parse by themselves are whole records. A CSV's rows need its header, and a log's lines may need
 * the form and the year of earlier ones.
 */
export function hasDatesByLine(file: string, options: DatesOptions): boolean {
  const type = options.type ?? typeByName(file) ?? 'text';
  if (type !== 'text') return type === 'json';
  const rewriter = new Rewriter(options);
  return !rewriter.form.lacksYear && staysInLine(searchFor(options, rewriter).pattern);
}

function searchFor({ pattern }: DatesOptions, rewriter: Rewriter): Search {
  return { pattern: pattern ? datePattern(pattern) : derivedPattern(rewriter), isDerived: !pattern };
}

function stampSearchFor({ from, assumed }: Rewriter): StampSearch {
  const others = from.filter((name) => name !== 'log');
  return new StampSearch(assumed, others.length > 0 ? inputForm(others, assumed) : undefined);
}
