import type { FileContext } from '../../core/converter.js';
import { reasonOf, SluiceError } from '../../core/error.js';
import { printable } from '../../core/wording.js';
import { parseSimpleYaml } from './simple-yaml.js';
import { parseToml } from './toml.js';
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
  if (!opening) return splitToml(source, file) ?? { body: source };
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

const TOML = /^\+\+\+[ \t]*(?=\n)(.*?\n)\+\+\+[ \t]*(?=\n|$)/s;
const TOML_FIELD = /^[ \t]*[\w."'-]+[ \t]*=/m;

/** What stands between two lines of `+++` is front matter only if it parses and has a key. */
function splitToml(source: string, file: Pick<FileContext, 'warn'>): { fields: Fields; body: string } | undefined {
  const [whole, text] = TOML.exec(source) ?? [];
  if (whole === undefined) return;
  try {
    const fields = parseToml(text);
    if (Object.keys(fields).length > 0)
      return { fields, body: whole.replace(/[^\n]+/g, '') + source.slice(whole.length) };
  } catch (cause) {
    if (!TOML_FIELD.test(text)) return;
    const { line: lineNumber = 1, column = 1 } = cause as { line?: number; column?: number };
    const fault = printable(reasonOf(cause).split('\n')[0].replace('Invalid TOML document: ', ''));
    const reason = `front matter is not valid TOML, so it is read as markdown: ${fault}`;
    file.warn(new SluiceError('SYNTAX', reason, { lineNumber, column, cause }));
  }
  return undefined;
}

function startsWithFields(text: string): boolean {
  const [firstParagraph] = text.split(/\n[ \t]*\n/, 1);
  return FIELD.test(firstParagraph) || FIELD_AFTER_GAP.test(text);
}
