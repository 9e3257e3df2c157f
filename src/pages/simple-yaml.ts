import type { Fields } from './yaml.js';

// The yaml package takes longer over five plain fields than the rest of a page takes to convert.

const FIELD = /^([A-Za-z][\w-]{0,99}):(?: +(.*))?$/;
const ITEM = /^( *)- +(.*)$/;
const KEYWORD = /^(?:true|false|null)$/i;
const INTEGER = /^\d{1,15}$/;
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const PLAIN = /^(?:[A-Za-z/\xc0-\ud7ff]|\d{4}-\d\d-\d\d)/;
const ENDS_PLAIN = /: | #|[: ]$/;
/** Tabs, control characters, and line ends other than LF. */
const UNUSUAL = /[\0-\t\v-\x1f\x7f-\x9f\u2028\u2029\ufeff]/;

/** Reads fields whose values are one-line scalars, or lists of them. For any other YAML it returns nothing. */
export function parseSimpleYaml(text: string): Fields | undefined {
  if (UNUSUAL.test(text)) return;
  const fields: Fields = {};
  let list: { name: string; items: unknown[]; indent?: string } | undefined;
  for (const line of text.split('\n')) {
    if (/^ *$/.test(line)) continue;
    const item = list && ITEM.exec(line);
    if (list && item) {
      const value = scalar(item[2]);
      if (value === undefined || item[1] !== (list.indent ??= item[1])) return;
      list.items.push(value);
      fields[list.name] = list.items;
      continue;
    }
    const [, name, written = ''] = FIELD.exec(line) ?? [];
    if (name === undefined || name in fields || KEYWORD.test(name)) return;
    list = written === '' ? { name, items: [] } : undefined;
    fields[name] = list ? null : written.startsWith('[') ? flowList(written) : scalar(written);
    if (fields[name] === undefined) return;
  }
  return fields;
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
