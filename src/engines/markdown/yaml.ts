import { type ErrorCode, reasonOf, SluiceError } from '../../core/error.js';
import { lazy } from '../../core/lazy.js';
import { printable, quote } from '../../core/wording.js';
import { Position } from '../../core/text/position.js';

const yaml = lazy<typeof import('yaml')>('yaml');

const MAX_ALIASES = 100;

export type Fields = Record<string, unknown>;

/** A whole number that would lose digits, such as an id. It is kept as text. */
export const isLongInteger = (written: string): boolean =>
  /^-?\d{16,}$/.test(written) && !Number.isSafeInteger(Number(written));

/** Reads fields as YAML 1.2, with merge keys. Messages start with `subject`. */
export function parseYaml(text: string, subject = 'front matter'): Fields {
  try {
    return read(text, subject);
  } catch (cause) {
    // The library reports only some of its stack overflows itself.
    if (cause instanceof RangeError) throw new SluiceError('LIMIT', `${subject} nests too deep`, { cause });
    throw cause;
  }
}

function read(text: string, subject: string): Fields {
  const fault = (code: ErrorCode, reason: string, offset: number, cause?: unknown): SluiceError =>
    new SluiceError(code, `${subject} ${reason}`, { ...new Position().advance(text.slice(0, offset)).place, cause });
  const tooManyAliases = `has more than ${MAX_ALIASES} YAML aliases`;

  const document = yaml().parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw fault('LIMIT', 'nests too deep', error.pos[0], error);
  if (error) throw fault('SYNTAX', `is not valid YAML: ${printable(error.message)}`, error.pos[0], error);
  const start = document.contents?.range[0] ?? 0;
  if (!yaml().isMap(document.contents)) throw fault('SYNTAX', 'must be fields such as "title: Home"', start);

  let aliases = 0;
  yaml().visit(document, {
    Scalar(_, scalar) {
      if (typeof scalar.value === 'number' && isLongInteger(scalar.source!)) scalar.value = scalar.source;
    },
    Alias(_, alias) {
      const [offset] = alias.range!;
      if (++aliases > MAX_ALIASES) throw fault('LIMIT', tooManyAliases, offset);
      if (!alias.resolve(document)) throw fault('SYNTAX', `has no anchor ${quote(alias.source)}`, offset);
    },
  });
  try {
    // This bounds what aliases of aliases multiply to. The library counts the anchor as one use.
    return document.toJS({ maxAliasCount: MAX_ALIASES + 1 }) as Fields;
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    if (cause instanceof ReferenceError) throw fault('LIMIT', `${tooManyAliases} once they are expanded`, start, cause);
    throw fault('SYNTAX', `is not valid YAML: ${printable(reasonOf(cause))}`, start, cause);
  }
}
