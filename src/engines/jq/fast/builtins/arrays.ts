import { each, index } from '../access.js';
import { add } from '../arithmetic.js';
import { array } from '../constructors.js';
import { pipe } from '../control.js';
import { Decimal } from '../decimal.js';
import { decline } from '../decline.js';
import { Draft } from '../draft.js';
import { constant, type Filter, identity, mapping } from '../filter.js';
import { compare, equals } from '../order.js';
import type { Tape } from '../tape.js';
import {
  asArray,
  asInteger,
  asString,
  charactersOf,
  itemsOf,
  open,
  type Opened,
  typeOf,
  type Value,
} from '../values.js';
import { type Builtin, type Builtins, ofInput, withArgument } from './builtin.js';

interface Keyed {
  key: Opened;
  element: Value;
}

export const map = (change: Filter): Filter => array(pipe(each(), change));

/** A function of an array's elements, each with the results of the argument for it. */
const byKey =
  (evaluate: (items: Keyed[], tape: Tape) => Value): Builtin =>
  (keys = identity) => {
    // Arrays of one key are in the order of their keys.
    const keyOf = keys.one ?? array(keys).one!;
    return mapping((input, tape) =>
      evaluate(
        asArray(input, tape).map((element) => ({ key: open(keyOf(element, tape), tape), element })),
        tape,
      ),
    );
  };

const sort = byKey((items, tape) => sorted(items, tape).map(({ element }) => element));
const unique = byKey((items, tape) => groups(items, tape).map(([first]) => first));
const min = byKey((items, tape) => best(items, (a, b) => compare(a, b, tape) < 0));
const max = byKey((items, tape) => best(items, (a, b) => compare(a, b, tape) >= 0));

export const ARRAYS: Builtins = {
  'map/1': map,
  'add/0': () => sum(each()),
  'add/1': sum,
  'first/0': () => index(identity, constant(Decimal.of(0))),
  'last/0': () => index(identity, constant(Decimal.of(-1))),
  'nth/1': (position) => index(identity, position),
  'reverse/0': ofInput((input, tape) =>
    typeOf(input, tape) === 'array' ? asArray(input, tape).toReversed() : decline(),
  ),
  'flatten/0': ofInput((input, tape) => flatten(input, Infinity, tape)),
  'flatten/1': withArgument((input, depth, tape) => flatten(input, asInteger(depth, tape), tape)),
  'sort/0': sort,
  'sort_by/1': sort,
  'group_by/1': byKey(groups),
  'unique/0': unique,
  'unique_by/1': unique,
  'min/0': min,
  'min_by/1': min,
  'max/0': max,
  'max_by/1': max,
  'indices/1': withArgument(indices),
  'index/1': withArgument((input, part, tape) => indices(input, part, tape)?.at(0) ?? null),
  'rindex/1': withArgument((input, part, tape) => indices(input, part, tape)?.at(-1) ?? null),
};

function sum(source: Filter): Filter {
  return mapping((input, tape) => {
    const draft = new Draft(tape);
    let total: Value = null;
    source.run(input, tape, (value) => (total = add(total, value, tape, draft)));
    return total;
  });
}

const sorted = (items: Keyed[], tape: Tape): Keyed[] => items.sort((a, b) => compare(a.key, b.key, tape));

function groups(items: Keyed[], tape: Tape): Value[][] {
  const result: Value[][] = [];
  sorted(items, tape).forEach(({ key, element }, at) => {
    if (at > 0 && equals(key, items[at - 1].key, tape)) result[result.length - 1].push(element);
    else result.push([element]);
  });
  return result;
}

function best(items: Keyed[], beats: (a: Opened, b: Opened) => boolean): Value {
  return items.length === 0 ? null : items.reduce((held, item) => (beats(item.key, held.key) ? item : held)).element;
}

function flatten(input: Value, depth: number, tape: Tape, result: Value[] = []): Value[] {
  if (depth < 0) decline();
  for (const item of itemsOf(input, tape)) {
    if (depth > 0 && typeOf(item, tape) === 'array') flatten(item, depth - 1, tape, result);
    else result.push(item);
  }
  return result;
}

/** Where a part starts in a string or an array. The places may overlap. */
function indices(input: Value, part: Value, tape: Tape): Value[] | null {
  const [whole, wanted] = [open(input, tape), open(part, tape)];
  if (whole === null && typeof wanted === 'string') return null;
  const places: Value[] = [];
  if (Array.isArray(whole)) {
    const run = Array.isArray(wanted) ? wanted : [wanted];
    tape.step(whole.length * run.length);
    for (let at = 0; run.length > 0 && at + run.length <= whole.length; at++) {
      if (run.every((element, offset) => equals(whole[at + offset], element, tape))) places.push(Decimal.of(at));
    }
    return places;
  }
  if (typeof whole !== 'string' || typeof wanted !== 'string' || wanted === '') decline();
  const text = asString(whole, tape);
  for (let last = 0, count = 0, at = text.indexOf(wanted); at >= 0; last = at, at = text.indexOf(wanted, at + 1)) {
    places.push(Decimal.of((count += charactersOf(text.slice(last, at)).length)));
  }
  return places;
}
