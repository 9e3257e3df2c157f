import { split } from '../arithmetic.js';
import { Decimal } from '../decimal.js';
import { decline, fail } from '../decline.js';
import { toText } from '../json.js';
import type { Tape } from '../tape.js';
import { asArray, asInteger, asString, isContainer, itemsOf, open, type Value } from '../values.js';
import { type Builtins, ofInput, ofString, ofStrings, withArgument } from './builtin.js';

const NOT_ASCII = /[^\0-\x7f]/;
const SPACE = /\p{White_Space}/u;

const withoutStart = (text: string, start: string): string =>
  text.startsWith(start) ? text.slice(start.length) : text;
const withoutEnd = (text: string, end: string): string =>
  text.endsWith(end) ? text.slice(0, text.length - end.length) : text;

export const STRINGS: Builtins = {
  'startswith/1': ofStrings((text, start) => text.startsWith(start)),
  'endswith/1': ofStrings((text, end) => text.endsWith(end)),
  'ltrimstr/1': ofStrings(withoutStart),
  'rtrimstr/1': ofStrings(withoutEnd),
  'trimstr/1': ofStrings((text, part) => withoutEnd(withoutStart(text, part), part)),
  'ltrim/0': ofString(trimStart),
  'rtrim/0': ofString(trimEnd),
  'trim/0': ofString((text) => trimEnd(trimStart(text))),
  'ascii_upcase/0': ofString((text) => inAscii(text, (part) => part.toUpperCase())),
  'ascii_downcase/0': ofString((text) => inAscii(text, (part) => part.toLowerCase())),
  'utf8bytelength/0': ofString((text) => Decimal.of(Buffer.byteLength(text))),
  'explode/0': ofInput((input, tape) =>
    split(asString(input, tape), '', tape).map((character) => Decimal.of(character.codePointAt(0)!)),
  ),
  'implode/0': ofInput((input, tape) =>
    asArray(input, tape)
      .map((code) => characterOf(asInteger(code, tape)))
      .join(''),
  ),
  'split/1': ofStrings(split),
  'join/1': withArgument(join),
};

const inAscii = (text: string, change: (part: string) => string): string =>
  NOT_ASCII.test(text) ? text.replace(/[a-z]+/gi, change) : change(text);

const characterOf = (code: number): string =>
  code >= 0xd800 && code <= 0xdfff ? decline() : String.fromCodePoint(code);

/** JavaScript's own would take a BOM, and leave U+0085. */
function trimStart(text: string): string {
  let start = 0;
  while (SPACE.test(text.charAt(start))) start++;
  return text.slice(start);
}

function trimEnd(text: string): string {
  let end = text.length;
  while (SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

function join(input: Value, separator: Value, tape: Tape): string {
  const between = open(separator, tape);
  if (typeof between !== 'string') decline();
  const parts = itemsOf(input, tape).map((item) => {
    const value = open(item, tape);
    const text = value === null ? '' : isContainer(value) ? fail() : toText(value, tape);
    tape.step((text.length + between.length) >> 4);
    return text;
  });
  return parts.join(between);
}
