import { select } from '../control.js';
import { Decimal } from '../decimal.js';
import { decline, fail } from '../decline.js';
import { constant, mapping } from '../filter.js';
import { fromJson, toJson, toText } from '../json.js';
import { equals } from '../order.js';
import type { Tape } from '../tape.js';
import { asString, charactersOf, isContainer, isTruthy, itemsOf, open, sizeOf, typeOf, type Value } from '../values.js';
import { type Builtin, type Builtins, ofInput, ofString, withArgument } from './builtin.js';

const only =
  (...types: string[]): Builtin =>
  () =>
    select(mapping((input, tape) => types.includes(typeOf(input, tape))));

/** What takes a value of any type. */
export const TYPES: Builtins = {
  'null/0': () => constant(null),
  'true/0': () => constant(true),
  'false/0': () => constant(false),
  'not/0': ofInput((input, tape) => !isTruthy(input, tape)),
  'type/0': ofInput(typeOf),
  'length/0': ofInput(lengthOf),
  'tostring/0': ofInput(toText),
  'tonumber/0': ofInput(toNumber),
  'tojson/0': ofInput(toJson),
  'fromjson/0': ofString(fromJson),
  'contains/1': withArgument(checkedContains),
  'inside/1': withArgument((part, whole, tape) => checkedContains(whole, part, tape)),
  'nulls/0': only('null'),
  'booleans/0': only('boolean'),
  'numbers/0': only('number'),
  'strings/0': only('string'),
  'arrays/0': only('array'),
  'objects/0': only('object'),
  'iterables/0': only('array', 'object'),
  'scalars/0': only('null', 'boolean', 'number', 'string'),
  'values/0': only('boolean', 'number', 'string', 'array', 'object'),
};

function lengthOf(input: Value, tape: Tape): Value {
  const value = open(input, tape);
  if (value instanceof Decimal) return value.operand > 0 ? value : value.negated();
  if (isContainer(value)) return Decimal.of(sizeOf(value));
  return Decimal.of(value === null ? 0 : charactersOf(asString(value, tape)).length);
}

/** jq also reads such as `+1`, `.5` and `nan`. */
function toNumber(input: Value, tape: Tape): Value {
  const value = open(input, tape);
  if (value instanceof Decimal) return value;
  const text = asString(value, tape);
  if (/^-?\d+(?:\.\d+)?(?:e[+-]?\d{1,3})?$/i.test(text)) return Decimal.literal(text);
  return /^[\s\d.e+-]+$|nan|inf|\0/i.test(text) ? decline() : fail();
}

/** To jq, `true` and `false` are two types. */
function checkedContains(whole: Value, part: Value, tape: Tape): boolean {
  const isAlike = typeOf(whole, tape) === typeOf(part, tape) && isTruthy(whole, tape) === isTruthy(part, tape);
  return isAlike ? contains(whole, part, tape) : fail();
}

function contains(whole: Value, part: Value, tape: Tape): boolean {
  const [a, b] = [open(whole, tape), open(part, tape)];
  tape.step();
  if (typeof a === 'string' && typeof b === 'string') return asString(a, tape).includes(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return b.every((wanted) => itemsOf(a, tape).some((element) => contains(element, wanted, tape)));
  }
  if (a instanceof Map && b instanceof Map) {
    return [...b].every(([key, wanted]) => a.has(key) && contains(a.get(key)!, wanted, tape));
  }
  return equals(a, b, tape);
}
