import { get } from './access.js';
import { Draft } from './draft.js';
import { type Filter, filter, generator, mapping, single } from './filter.js';
import type { Tape } from './tape.js';
import { type Opened, plain, type Value } from './values.js';

/** One slot holds a variable's value, which is enough because no compiled function calls itself. */
export interface Variable {
  name: string;
  /** Where it is in the value that a pattern takes apart. */
  path: Opened[];
  value: Value;
}

export type Pattern = Variable[];

export const read = (variable: Variable): Filter => mapping(() => variable.value);

/** The old values come back afterwards: in `recurse(f)`, a result of `f` enters `f` again before it has finished. */
function withValue<Result>(pattern: Pattern, whole: Value, tape: Tape, work: () => Result, at = 0): Result {
  if (at === pattern.length) return work();
  const variable = pattern[at];
  const old = variable.value;
  let value = whole;
  for (const key of variable.path) value = get(value, key, tape);
  variable.value = value;
  try {
    return withValue(pattern, whole, tape, work, at + 1);
  } finally {
    variable.value = old;
  }
}

/** `source as pattern | body` */
export function bind(source: Filter, pattern: Pattern, body: Filter): Filter {
  const [value, { one, edit }] = [source.one, body];
  return filter({
    run: (input, tape, emit) =>
      source.run(plain(input), tape, (whole) => withValue(pattern, whole, tape, () => body.run(input, tape, emit))),
    one: value && one && ((input, tape) => withValue(pattern, value(plain(input), tape), tape, () => one(input, tape))),
    edit:
      value &&
      edit &&
      ((input, tape, draft) =>
        withValue(pattern, draft.share(value(input, tape)), tape, () => edit(input, tape, draft))),
    // jq counts the steps of a pattern as a part of the path.
    isPath: body.isPath && pattern.every(({ path }) => path.length === 0),
  });
}

export function reduce(source: Filter, pattern: Pattern, start: Filter, step: Filter): Filter {
  const first = single(start);
  const next = step.edit ?? single(step);
  return mapping((input, tape) => {
    const draft = new Draft(tape);
    let state = first(input, tape);
    const advance = (): Value => (state = next(state, tape, draft));
    source.run(input, tape, (item) => withValue(pattern, item, tape, advance));
    return state;
  });
}

export function foreach(source: Filter, pattern: Pattern, start: Filter, step: Filter, extract: Filter): Filter {
  const [first, next] = [single(start), single(step)];
  return generator((input, tape, emit) => {
    let state = first(input, tape);
    const advance = (): void => extract.run((state = next(state, tape)), tape, emit);
    source.run(input, tape, (item) => withValue(pattern, item, tape, advance));
  });
}
