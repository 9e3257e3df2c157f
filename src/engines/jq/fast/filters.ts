import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { Kind, type Tape } from './tape.js';
import { isTruthy, open, type Opened, type Value } from './values.js';

/** Gives each of its results to `emit`, in jq's order. */
export type Filter = (input: Value, tape: Tape, emit: (output: Value) => void) => void;

export const identity: Filter = (input, _, emit) => emit(input);

export function constant(value: Opened): Filter {
  return (_input, _tape, emit) => emit(value);
}

export function pipe(first: Filter, second: Filter): Filter {
  if (first === identity) return second;
  return (input, tape, emit) => first(input, tape, (value) => second(value, tape, emit));
}

export function comma(first: Filter, second: Filter): Filter {
  return (input, tape, emit) => (tape.step(), first(input, tape, emit), second(input, tape, emit));
}

/** `.name`. With `isOptional`, as in `.name?`, an input of the wrong type gives nothing. */
export function field(name: string, isOptional = false): Filter {
  const spelling = Buffer.from(name);
  return (input, tape, emit) => {
    if (typeof input === 'number' && tape.kind(input) === Kind.Object) return emit(tape.member(input, name, spelling));
    const value = open(input, tape);
    if (value === null || value instanceof Map) emit(value?.get(name) ?? null);
    else if (!isOptional) decline();
  };
}

export function element(index: number, isOptional: boolean): Filter {
  return (input, tape, emit) => {
    const value = open(input, tape);
    if (value === null || Array.isArray(value)) emit(value?.at(index) ?? null);
    else if (!isOptional) decline();
  };
}

export function each(isOptional = false): Filter {
  return (input, tape, emit) => {
    const value = open(input, tape);
    if (!Array.isArray(value) && !(value instanceof Map)) return isOptional ? undefined : decline();
    for (const item of value.values()) {
      tape.step();
      emit(item);
    }
  };
}

export function array(elements: Filter): Filter {
  return (input, tape, emit) => {
    const values: Value[] = [];
    elements(input, tape, (value) => values.push(value));
    emit(values);
  };
}

/** One object for each combination of the members' results. */
export function object(members: [key: string, value: Filter][]): Filter {
  return (input, tape, emit) => {
    const values: Value[] = [];
    const fillFrom = (index: number): void => {
      if (index < members.length) {
        return members[index][1](input, tape, (value) => ((values[index] = value), fillFrom(index + 1)));
      }
      const result = new Map<string, Value>();
      for (let at = 0; at < index; at++) result.set(members[at][0], values[at]);
      emit(result);
    };
    fillFrom(0);
  };
}

export function conditional(test: Filter, then: Filter, otherwise: Filter): Filter {
  return (input, tape, emit) =>
    test(input, tape, (value) => (isTruthy(value, tape) ? then : otherwise)(input, tape, emit));
}

export const truthOf = (test: Filter): Filter => conditional(test, constant(true), constant(false));

export function alternative(first: Filter, fallback: Filter): Filter {
  return (input, tape, emit) => {
    let count = 0;
    first(input, tape, (value) => isTruthy(value, tape) && (count++, emit(value)));
    if (count === 0) fallback(input, tape, emit);
  };
}

/** The right side is the outer loop. */
export function binary(operate: (a: Value, b: Value, tape: Tape) => Value): (left: Filter, right: Filter) => Filter {
  return (left, right) => (input, tape, emit) =>
    right(input, tape, (b) => left(input, tape, (a) => emit(operate(a, b, tape))));
}

export function unary(operate: (value: Opened) => Value): Filter {
  return (input, tape, emit) => emit(operate(open(input, tape)));
}

export function arithmetic(operate: (a: number, b: number) => number): (a: Value, b: Value, tape: Tape) => Value {
  return (left, right, tape) => {
    const [a, b] = [open(left, tape), open(right, tape)];
    return a instanceof Decimal && b instanceof Decimal ? Decimal.of(operate(a.operand, b.operand)) : decline();
  };
}
