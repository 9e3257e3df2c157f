import { isUtf8 } from 'node:buffer';
import { decline, fail } from '../decline.js';
import { toJson, toText } from '../json.js';
import type { Tape } from '../tape.js';
import { asArray, asString, isContainer, open, type Value } from '../values.js';
import { type Builtin, type Builtins, ofInput } from './builtin.js';

/** Every format that escapes also writes a NUL as `\0`. */
function escaper(escapes: Record<string, string>): (text: string) => string {
  const all: Record<string, string> = { ...escapes, '\0': '\\0' };
  const special = new RegExp(`[${Object.keys(all).join('').replace('\\', '\\\\')}]`, 'g');
  return (text) => (text.search(special) < 0 ? text : text.replace(special, (character) => all[character]));
}

const forCsv = escaper({ '"': '""' });
const forTsv = escaper({ '\t': '\\t', '\r': '\\r', '\n': '\\n', '\\': '\\\\' });
const forShell = escaper({ "'": "'\\''" });
const forHtml = escaper({ '<': '&lt;', '>': '&gt;', '&': '&amp;', "'": '&apos;', '"': '&quot;' });

const ofText = (format: (text: string) => string): Builtin =>
  ofInput((input, tape) => format(asString(toText(input, tape), tape)));

export const FORMATS: Builtins = {
  '@text/0': ofInput(toText),
  '@json/0': ofInput(toJson),
  '@csv/0': ofInput((input, tape) => row(asArray(input, tape), ',', '', (text) => `"${forCsv(text)}"`, tape)),
  '@tsv/0': ofInput((input, tape) => row(asArray(input, tape), '\t', '', forTsv, tape)),
  '@sh/0': ofInput((input, tape) => {
    const value = open(input, tape);
    return row(Array.isArray(value) ? value : [value], ' ', 'null', (text) => `'${forShell(text)}'`, tape);
  }),
  '@html/0': ofText(forHtml),
  '@uri/0': ofText((text) =>
    encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`),
  ),
  '@base64/0': ofText((text) => Buffer.from(text).toString('base64')),
  '@base64d/0': ofText(fromBase64),
};

function row(cells: Value[], separator: string, forNull: string, quote: (text: string) => string, tape: Tape): string {
  let line = '';
  for (let at = 0; at < cells.length; at++) {
    const cell = open(cells[at], tape);
    if (isContainer(cell)) fail();
    if (at > 0) line += separator;
    line += typeof cell === 'string' ? quote(asString(cell, tape)) : cell === null ? forNull : cell.toString();
  }
  return line;
}

/** Node and jq forgive different faults. */
function fromBase64(text: string): string {
  const bytes = Buffer.from(text, 'base64');
  const padded = bytes.toString('base64');
  return (text === padded || text === padded.replaceAll('=', '')) && isUtf8(bytes) ? bytes.toString() : decline();
}
