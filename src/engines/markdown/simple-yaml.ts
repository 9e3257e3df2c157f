import type { Fields } from './yaml.js';

// The yaml package takes longer over five plain fields than the rest of a page takes to convert.

const FIELD = /^([A-Za-z][\w-]{0,99}):(?: +(.*))?$/;
const ITEM = /^- +(.*)$/;
const DEEPEST = 4;
const KEYWORD = /^(?:true|false|null)$/i;
const INTEGER = /^\d{1,15}$/;
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const PLAIN = /^(?:[A-Za-z/\xc0-\ud7ff]|\d{4}-\d\d-\d\d)/;
const ENDS_PLAIN = /: | #|[: ]$/;
/** Tabs, control characters, and line ends other than LF. */
const UNUSUAL = /[\0-\t\v-\x1f\x7f-\x9f\u2028\u2029\ufeff]/;

/** Reads fields whose values are one-line scalars, lists of them, or such fields again. For other YAML it returns nothing. */
export function parseSimpleYaml(text: string): Fields | undefined {
  return UNUSUAL.test(text)
    ? undefined
    : mapping(
        text.split('\n').filter((line) => /[^ ]/.test(line)),
        0,
      );
}

function mapping(lines: string[], depth: number): Fields | undefined {
  const fields: Fields = {};
  for (let next = 0; next < lines.length;) {
    const [, name, written = ''] = FIELD.exec(lines[next++]) ?? [];
    if (name === undefined || name in fields || KEYWORD.test(name)) return;
    const start = next;
    while (written === '' && next < lines.length && ' -'.includes(lines[next][0])) next++;
    if (written === '') fields[name] = block(lines.slice(start, next), depth);
    else fields[name] = written.startsWith('[') ? flowList(written) : scalar(written);
    if (fields[name] === undefined) return;
  }
  return fields;
}

/** The lines below a field that has no value on its own line. */
function block(lines: string[], depth: number): unknown {
  if (lines.length === 0) return null;
  const indent = ' '.repeat(lines[0].search(/[^ ]/));
  if (depth === DEEPEST || !lines.every((line) => line.startsWith(indent))) return;
  const inner = lines.map((line) => line.slice(indent.length));
  if (inner[0][0] !== '-') return mapping(inner, depth + 1);
  const items = inner.map((line) => scalar(ITEM.exec(line)?.[1] ?? ''));
  return items.includes(undefined) ? undefined : items;
}

function flowList(written: string): unknown[] | undefined {
  if (!/^\[[^[\]{}:]*\]$/.test(written)) return;
  const items = written.slice(1, -1).split(/, */).map(scalar);
  return items.includes(undefined) ? undefined : items;
}

function scalar(written: string): string | number | boolean | undefined {
  if (written === 'true' || written === 'false') return written === 'true';
  if (INTEGER.test(written)) return Number(written);
  if (QUOTED.test(written)) return written.slice(1, -1);
  return PLAIN.test(written) && !ENDS_PLAIN.test(written) && !KEYWORD.test(written) ? written : undefined;
}
