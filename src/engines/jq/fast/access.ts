import { Decimal } from './decimal.js';
import { decline, fail } from './decline.js';
import { type Filter, filter, generator, mapping, single } from './filter.js';
import { Kind, type Tape } from './tape.js';
import { asInteger, charactersOf, isContainer, Located, open, type Opened, plain, type Value } from './values.js';

/** `.[key]`, or `undefined` if the types do not fit. */
function lookUp(input: Value, key: Opened, tape: Tape): Value | undefined {
  if (typeof input === 'number' && typeof key === 'string' && tape.kind(input) === Kind.Object) {
    const member = tape.member(input, key);
    if (member !== undefined) return member;
  }
  const container = open(input, tape);
  if (typeof key === 'string') {
    return container instanceof Map ? (container.get(key) ?? null) : container === null ? null : undefined;
  }
  if (!(key instanceof Decimal)) return isContainer(key) ? decline() : undefined;
  return Array.isArray(container)
    ? (container.at(asInteger(key, tape)) ?? null)
    : container === null
      ? null
      : undefined;
}

/** The result of a step, with its path if the input has one. */
const reached = (input: Value, key: Opened, value: Value): Value =>
  input instanceof Located ? new Located(value, [...input.path, key]) : value;

export function get(input: Value, key: Opened, tape: Tape): Value {
  const value = lookUp(input, key, tape);
  return value === undefined ? fail() : reached(input, key, value);
}

export function getPath(input: Value, path: Value[], tape: Tape): Value {
  let value = input;
  for (const key of path) value = get(value, open(key, tape), tape);
  return value;
}

/** `target[key]`. With `isOptional`, as in `.name?`, a target of the wrong type gives nothing. */
export function index(target: Filter, key: Filter, isOptional = false): Filter {
  const name = key.constant;

  function step(input: Value, by: Value, tape: Tape): Value | undefined {
    const opened = open(by, tape);
    const value = lookUp(plain(input), opened, tape);
    return value !== undefined ? reached(input, opened, value) : isOptional ? undefined : fail();
  }

  const [oneTarget, oneKey] = [target.one, key.one];
  return filter({
    run: (input, tape, emit) =>
      key.run(plain(input), tape, (by) =>
        target.run(input, tape, (container) => {
          const value = step(container, by, tape);
          if (value !== undefined) emit(value);
        }),
      ),
    one:
      oneTarget && oneKey && !isOptional
        ? (input, tape) => step(oneTarget(input, tape), name ?? oneKey(plain(input), tape), tape) as Value
        : undefined,
    isPath: target.isPath,
  });
}

/** `.[]` */
export function each(isOptional = false): Filter {
  return generator((input, tape, emit) => {
    const container = open(input, tape);
    if (!isContainer(container)) return isOptional ? undefined : fail();
    container.forEach((item: Value, key: string | number) => {
      tape.step();
      emit(input instanceof Located ? reached(input, typeof key === 'string' ? key : Decimal.of(key), item) : item);
    });
  }, true);
}

/** `target[from:to]` */
export function slice(target: Filter, from: Filter, to: Filter, isOptional: boolean): Filter {
  const [start, end] = [single(from), single(to)];
  const boundOf = (bound: Value, tape: Tape): number | undefined =>
    open(bound, tape) === null ? undefined : asInteger(bound, tape);

  function cut(input: Value, first: number | undefined, last: number | undefined, tape: Tape): Value | undefined {
    const whole = open(input, tape);
    if (typeof whole !== 'string' && !Array.isArray(whole))
      return whole === null ? null : isOptional ? undefined : fail();
    const part = (typeof whole === 'string' ? charactersOf(whole) : whole).slice(first, last);
    tape.step(part.length >> 3);
    return typeof whole === 'string' && typeof part !== 'string' ? (part as string[]).join('') : part;
  }

  const run = generator((input, tape, emit) => {
    const first = boundOf(start(input, tape), tape);
    const last = boundOf(end(input, tape), tape);
    target.run(input, tape, (whole) => {
      const part = cut(whole, first, last, tape);
      if (part !== undefined) emit(part);
    });
  });
  return target.one && !isOptional ? mapping(single(run)) : run;
}

/** The paths of a filter's results. */
export function pathsOf(source: Filter): (input: Value, tape: Tape, emit: (path: Opened[]) => void) => void {
  if (!source.isPath) decline();
  return (input, tape, emit) => source.run(new Located(input, []), tape, (result) => emit((result as Located).path));
}
