import type { Token } from '../tokens.js';
import type { Pattern } from './bindings.js';
import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { textOf, type TokenReader } from './token-reader.js';
import type { Opened } from './values.js';

/** Reads `$name`, `[$first, …]` or `{key: $name, …}`. */
export function readPattern(reader: TokenReader): Pattern {
  const pattern: Pattern = [];

  function declare({ kind, text: name }: Token, path: Opened[]): void {
    if (kind !== 'variable' || !isOrdinaryVariable(name) || pattern.some((other) => other.name === name)) decline();
    pattern.push({ name, path, value: null });
  }

  function member(path: Opened[]): void {
    const token = reader.take();
    if (token.kind !== 'variable') {
      reader.expect(':');
      return part([...path, token.kind === 'string' ? textOf(token) : keyOf(token)]);
    }
    declare(token, [...path, token.text.slice(1)]);
    if (reader.skip(':')) part([...path, token.text.slice(1)]);
  }

  function part(path: Opened[]): void {
    if (reader.skip('[')) reader.list((index) => part([...path, Decimal.of(index)]), ',', ']');
    else if (reader.skip('{')) reader.list(() => member(path), ',', '}');
    else declare(reader.take(), path);
  }

  part([]);
  return pattern;
}

export const keyOf = ({ kind, text }: Token): string => (kind === 'key' && /^\w+$/.test(text) ? text : decline());

/** jq gives the others a meaning of its own. */
export const isOrdinaryVariable = (name: string): boolean => /^\$(?!(?:ENV|ARGS|__\w+|JQ_\w+)$)\w+$/.test(name);
