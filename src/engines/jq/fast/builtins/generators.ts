import { each } from '../access.js';
import { pipe, select } from '../control.js';
import { Decimal } from '../decimal.js';
import { decline, fail } from '../decline.js';
import {
  binary,
  collect,
  constant,
  empty,
  type Filter,
  generator,
  identity,
  mapping,
  runWhile,
  single,
} from '../filter.js';
import { equals } from '../order.js';
import { asInteger, asNumber, isTruthy, open, plain } from '../values.js';
import type { Builtins } from './builtin.js';

const [ZERO, ONE] = [constant(Decimal.of(0)), constant(Decimal.of(1))];

/** What makes, cuts short or sums up a stream of results. */
export const GENERATORS: Builtins = {
  'empty/0': () => empty,
  'error/0': () => mapping(fail),
  'error/1': (message) => pipe(message, mapping(fail)),
  'select/1': select,
  'recurse/0': () => recurse(each(true)),
  'recurse/1': recurse,
  'recurse/2': (next, test) => recurse(pipe(next, select(test))),
  'range/1': (end) => range(ZERO, end),
  'range/2': range,
  'limit/2': limit,
  'first/1': (source) => limit(ONE, source),
  'last/1': (source) =>
    generator((input, tape, emit) =>
      collect(source, input, tape)
        .slice(-1)
        .forEach((last) => emit(last)),
    ),
  'isempty/1': (source) => finds(pipe(source, constant(false)), false),
  'any/0': () => finds(each(), true),
  'any/1': (test) => finds(pipe(each(), test), true),
  'any/2': (source, test) => finds(pipe(source, test), true),
  'all/0': () => finds(each(), false),
  'all/1': (test) => finds(pipe(each(), test), false),
  'all/2': (source, test) => finds(pipe(source, test), false),
  'IN/1': (set) => finds(binary(set, identity, equals), true),
  'IN/2': (source, set) => finds(binary(source, set, equals), true),
};

export function recurse(next: Filter): Filter {
  return generator((input, tape, emit) => {
    const visit: typeof emit = (value) => {
      tape.step();
      emit(value);
      next.run(value, tape, visit);
    };
    visit(input);
  }, next.isPath);
}

/** The first result is the start as it was written. */
function range(from: Filter, to: Filter): Filter {
  const [start, end] = [single(from), single(to)];
  return generator((input, tape, emit) => {
    const first = open(start(input, tape), tape);
    const last = asNumber(end(input, tape), tape);
    for (let at = asNumber(first, tape), isFirst = true; at < last; at++, isFirst = false) {
      tape.step();
      emit(isFirst ? first : Decimal.of(at));
    }
  });
}

function limit(count: Filter, source: Filter): Filter {
  const most = single(count);
  return generator((input, tape, emit) => {
    let left = asInteger(most(plain(input), tape), tape);
    if (left < 0) decline();
    if (left > 0) runWhile(source, input, tape, (value) => (emit(value), --left > 0));
  }, source.isPath);
}

/** Gives `truth` as soon as a result has that truth, and else the opposite. */
function finds(source: Filter, truth: boolean): Filter {
  return mapping((input, tape) => {
    let answer = !truth;
    runWhile(source, input, tape, (value) => (answer = isTruthy(value, tape)) !== truth);
    return answer;
  });
}
