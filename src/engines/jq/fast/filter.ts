import { decline, FAILED } from './decline.js';
import type { Draft } from './draft.js';
import type { Tape } from './tape.js';
import type { Opened, Value } from './values.js';

export type Emit = (output: Value) => void;
export type Evaluate = (input: Value, tape: Tape) => Value;

/** A compiled filter. Only `run` is needed: the rest are shorter ways to the same results, or facts about them. */
export interface Filter {
  /** Gives each result to `emit`, in jq's order. */
  run: (input: Value, tape: Tape, emit: Emit) => void;
  /** For a filter that always has one result. */
  one?: Evaluate;
  /** Gives the one result, and may change in place what the draft owns. */
  edit?: (input: Value, tape: Tape, draft: Draft) => Value;
  /** Given a `Located` input, it gives `Located` results. */
  isPath?: boolean;
  /** The result of a literal. */
  constant?: Opened;
}

/** Every filter has the same fields, so that V8 sees one shape. */
export function filter({ run, one, edit, isPath, constant }: Filter): Filter {
  return { run: one ? (input, tape, emit) => emit(one(input, tape)) : run, one, edit, isPath, constant };
}

export const generator = (run: Filter['run'], isPath?: boolean): Filter => filter({ run, isPath });

export const mapping = (one: Evaluate, more?: Partial<Filter>): Filter => filter({ run: decline, one, ...more });

export const identity = mapping((input) => input, { edit: (input) => input, isPath: true });
export const empty = generator(() => {}, true);
export const constant = (value: Opened): Filter => mapping(() => value, { constant: value });

/** Joins the results of two filters on the same input. The right one is the outer loop. */
export function binary(left: Filter, right: Filter, join: (a: Value, b: Value, tape: Tape) => Value): Filter {
  const [a, b] = [left.one, right.one];
  if (a && b) return mapping((input, tape) => join(a(input, tape), b(input, tape), tape));
  return generator((input, tape, emit) =>
    right.run(input, tape, (second) => left.run(input, tape, (first) => emit(join(first, second, tape)))),
  );
}

export function collect(source: Filter, input: Value, tape: Tape): Value[] {
  const values: Value[] = [];
  source.run(input, tape, (value) => values.push(value));
  return values;
}

/** For a place where filters have one result in practice, and jq has intricate rules for other counts. */
export function single(source: Filter): Evaluate {
  if (source.one) return source.one;
  return (input, tape) => {
    let result: Value | undefined;
    try {
      source.run(input, tape, (value) => (result = result === undefined ? value : decline()));
    } catch (error) {
      if (error === FAILED && result !== undefined) decline();
      throw error;
    }
    return result === undefined ? decline() : result;
  };
}

const STOPPED = new Error('no more results are wanted');

/** Runs a filter until `wantsMore` says no. */
export function runWhile(source: Filter, input: Value, tape: Tape, wantsMore: (value: Value) => boolean): void {
  if (source.one) return void wantsMore(source.one(input, tape));
  let hasStopped = false;
  try {
    source.run(input, tape, (value) => {
      if ((hasStopped = !wantsMore(value))) throw STOPPED;
    });
  } catch (error) {
    if (!hasStopped) throw error;
  }
}
