import { each, get, getPath, pathsOf } from '../access.js';
import { remove, update } from '../assignment.js';
import { pipe, select } from '../control.js';
import { Decimal } from '../decimal.js';
import { decline, fail } from '../decline.js';
import { Draft } from '../draft.js';
import { type Filter, generator, mapping, single } from '../filter.js';
import { toText } from '../json.js';
import { sortedKeys } from '../order.js';
import type { Tape } from '../tape.js';
import {
  asArray,
  asInteger,
  asString,
  DEEPEST,
  isTruthy,
  itemsOf,
  type Members,
  open,
  type Opened,
  plain,
  typeOf,
  type Value,
} from '../values.js';
import { map } from './arrays.js';
import { type Builtins, ofInput, withArgument, withArguments } from './builtin.js';
import { recurse } from './generators.js';

/** What deals in keys, entries and paths. */
export const OBJECTS: Builtins = {
  'keys/0': ofInput((input, tape) => keysOf(input, tape, sortedKeys)),
  'keys_unsorted/0': ofInput((input, tape) => keysOf(input, tape, (members) => [...members.keys()])),
  'has/1': withArgument(has),
  'in/1': withArgument((key, container, tape) => has(container, key, tape)),
  'to_entries/0': ofInput(toEntries),
  'from_entries/0': ofInput(fromEntries),
  'with_entries/1': (change) => pipe(mapping(toEntries), pipe(map(change), mapping(fromEntries))),
  'map_values/1': (change) => update(each(), change),
  'del/1': remove,
  'walk/1': walk,
  'pick/1': pick,
  'path/1': (source) => generator(pathsOf(source)),
  'paths/0': () => generator(pathsOf(descendants())),
  'paths/1': (test) => pipe(generator(pathsOf(pipe(recurse(each(true)), select(test)))), select(mapping(isNotEmpty))),
  'getpath/1': (path) =>
    generator(
      (input, tape, emit) => path.run(plain(input), tape, (keys) => emit(getPath(input, asPath(keys, tape), tape))),
      true,
    ),
  'setpath/2': withArguments((input, [path, value], tape) => new Draft(tape).set(input, asPath(path, tape), value)),
  'delpaths/1': withArgument((input, paths, tape) =>
    new Draft(tape).delete(
      input,
      asArray(paths, tape).map((path) => asPath(path, tape)),
    ),
  ),
  'INDEX/1': (key) => indexBy(each(), key),
  'INDEX/2': indexBy,
};

const descendants = (): Filter => pipe(each(true), recurse(each(true)));
const isNotEmpty = (path: Value, tape: Tape): boolean => asArray(path, tape).length > 0;

function asPath(value: Value, tape: Tape): Opened[] {
  const path = asArray(value, tape).map((key) => open(key, tape));
  return path.length <= DEEPEST && path.every((key) => typeof key === 'string' || key instanceof Decimal)
    ? path
    : decline();
}

function keysOf(input: Value, tape: Tape, list: (members: Members) => string[]): Opened[] {
  const container = open(input, tape);
  if (container instanceof Map) return (tape.step(container.size), list(container));
  return asArray(container, tape).map((_, at) => Decimal.of(at));
}

function has(input: Value, key: Value, tape: Tape): boolean {
  const container = open(input, tape);
  if (container instanceof Map) return container.has(asString(key, tape));
  return Array.isArray(container) ? asInteger(key, tape) in container : container === null ? false : fail();
}

function toEntries(input: Value, tape: Tape): Value[] {
  const container = open(input, tape);
  const entry = (key: Value, value: Value): Members => new Map<string, Value>().set('key', key).set('value', value);
  if (!(container instanceof Map)) return asArray(container, tape).map((value, at) => entry(Decimal.of(at), value));
  const entries: Value[] = [];
  tape.step(container.size);
  container.forEach((value, key) => entries.push(entry(key, value)));
  return entries;
}

const KEY_NAMES = ['key', 'Key', 'name', 'Name'];

function fromEntries(input: Value, tape: Tape): Members {
  const result: Members = new Map();
  for (const item of itemsOf(input, tape)) {
    const entry = open(item, tape);
    if (!(entry instanceof Map)) fail();
    let key: Value = null;
    for (const name of KEY_NAMES) if (isTruthy((key = entry.get(name) ?? null), tape)) break;
    const value = entry.get('value');
    result.set(asString(key, tape), value === undefined ? get(entry, 'Value', tape) : value);
  }
  return result;
}

function walk(change: Filter): Filter {
  const visit: Filter = generator((input, tape, emit) => {
    const type = typeOf(input, tape);
    const inner = type === 'object' ? inObject : type === 'array' ? inArray : undefined;
    change.run(inner ? inner(input, tape) : input, tape, emit);
  });
  const [inObject, inArray] = [single(update(each(), visit)), single(map(visit))];
  return visit;
}

function pick(source: Filter): Filter {
  const find = pathsOf(source);
  return mapping((input, tape) => {
    const draft = new Draft(tape);
    let result: Value = null;
    find(input, tape, (path) => (result = draft.set(result, path, getPath(input, path, tape))));
    return result;
  });
}

function indexBy(source: Filter, key: Filter): Filter {
  return mapping((input, tape) => {
    const result: Members = new Map();
    source.run(input, tape, (row) => key.run(row, tape, (name) => result.set(toText(name, tape), row)));
    return result;
  });
}
