import { decline, FAILED } from '../decline.js';
import { binary, type Evaluate, type Filter, identity, mapping, single } from '../filter.js';
import type { Tape } from '../tape.js';
import { asString, type Value } from '../values.js';

/** Makes the filter for a call, from the filters of its arguments. */
export type Builtin = (...args: Filter[]) => Filter;

/** Builtins by `name/arity`. */
export type Builtins = Record<string, Builtin>;

/** A function of the input alone. */
export const ofInput =
  (evaluate: Evaluate): Builtin =>
  () =>
    mapping(evaluate);

/** A function of the input and of each result of its argument. */
export const withArgument =
  (evaluate: (input: Value, argument: Value, tape: Tape) => Value): Builtin =>
  (argument) =>
    binary(identity, argument, evaluate);

/** Whether jq meets an error in one of several arguments depends on the order in which it takes them. */
export function oneOfSeveral(argument: Filter): Evaluate {
  const evaluate = single(argument);
  return (input, tape) => {
    try {
      return evaluate(input, tape);
    } catch (error) {
      if (error === FAILED) decline();
      throw error;
    }
  };
}

/** A function of the input and of arguments that have one result each. */
export const withArguments =
  (evaluate: (input: Value, args: Value[], tape: Tape) => Value): Builtin =>
  (...args) => {
    const evaluators = args.map(oneOfSeveral);
    return mapping((input, tape) =>
      evaluate(
        input,
        evaluators.map((argument) => argument(input, tape)),
        tape,
      ),
    );
  };

export const ofString = (evaluate: (text: string) => Value): Builtin =>
  ofInput((input, tape) => evaluate(asString(input, tape)));

export const ofStrings = (evaluate: (text: string, argument: string, tape: Tape) => Value): Builtin =>
  withArgument((input, argument, tape) => evaluate(asString(input, tape), asString(argument, tape), tape));
