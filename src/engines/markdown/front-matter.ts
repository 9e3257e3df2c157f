import type { FileContext } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { parseSimpleYaml } from './simple-yaml.js';
import { type Fields, parseYaml } from './yaml.js';

const OPENING = /^---[ \t]*(?=\n)/;
const CLOSING = /\n(?:---|\.\.\.)[ \t]*(?=\n|$)/;

/** A quoted key or one of up to three words, or the start of JSON. */
const FIELD = /^ *(?:\{\s*"|(?:"[^"\n]*"|'[^'\n]*'|[^\s#>*`[<!-]\S{0,99}(?: \S{1,99}){0,2}) *:(?:\s|$))/m;
/** After a blank line, `Note: …` is more likely prose, so only a field such as `title:` counts. */
const FIELD_AFTER_GAP = /^\s*(?:#.*\n\s*){0,100}[a-z_][\w-]*:(?:\s|$)/;

/**
 * Takes the front matter off a document whose lines end in LF. The body keeps its line numbers.
 * `---` is also a thematic break, and stays one unless fields follow it.
 */
export function splitFrontMatter(source: string, file: Pick<FileContext, 'warn'>): { fields?: Fields; body: string } {
  const opening = OPENING.exec(source);
  if (!opening) return { body: source };
  // Starts with the first line's end, so that the YAML's line numbers are the file's.
  const rest = source.slice(opening[0].length);
  const closing = CLOSING.exec(rest);
  if (!closing) {
    if (startsWithFields(rest)) {
      const reason = 'front matter has no closing ---, so it is read as markdown';
      file.warn(new SluiceError('SYNTAX', reason, { lineNumber: 1, column: 1 }));
    }
    return { body: source };
  }
  const yaml = rest.slice(0, closing.index + 1);
  if (yaml.trim() !== '' && !startsWithFields(yaml)) return { body: source };
  return {
    fields: parseSimpleYaml(yaml) ?? parseYaml(yaml),
    body: yaml.replace(/[^\n]+/g, '') + rest.slice(closing.index + closing[0].length),
  };
}

function startsWithFields(text: string): boolean {
  const [firstParagraph] = text.split(/\n[ \t]*\n/, 1);
  return FIELD.test(firstParagraph) || FIELD_AFTER_GAP.test(text);
}
