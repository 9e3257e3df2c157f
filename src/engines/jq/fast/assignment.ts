import { getPath, pathsOf } from './access.js';
import { Draft } from './draft.js';
import { type Filter, filter, mapping, runWhile } from './filter.js';
import type { Tape } from './tape.js';
import type { Opened, Value } from './values.js';

export type Combine = (old: Value, operand: Value, tape: Tape, draft: Draft) => Value;

/** All paths are found before anything changes. */
function listPaths(target: Filter): (input: Value, tape: Tape) => Opened[][] {
  const find = pathsOf(target);
  return (input, tape) => {
    const paths: Opened[][] = [];
    find(input, tape, (path) => paths.push(path));
    return paths;
  };
}

const editing = (edit: NonNullable<Filter['edit']>): Filter =>
  mapping((input, tape) => edit(input, tape, new Draft(tape)), { edit });

/** `target = source`, or with `combine`, `target += source` and the like. */
export function assign(target: Filter, source: Filter, combine?: Combine): Filter {
  const pathsIn = listPaths(target);
  function apply(input: Value, operand: Value, tape: Tape, draft: Draft): Value {
    let result = input;
    for (const path of pathsIn(input, tape)) {
      result = draft.set(result, path, combine ? combine(getPath(result, path, tape), operand, tape, draft) : operand);
    }
    return result;
  }
  const { one } = source;
  if (one) return editing((input, tape, draft) => apply(input, draft.share(one(input, tape)), tape, draft));
  return filter({
    run: (input, tape, emit) =>
      source.run(input, tape, (operand) => emit(apply(input, operand, tape, new Draft(tape)))),
  });
}

/** `target |= change`. The first result counts, and none deletes the path. */
export function update(target: Filter, change: Filter): Filter {
  const pathsIn = listPaths(target);
  return editing((input, tape, draft) => {
    let result = input;
    const emptied: Opened[][] = [];
    for (const path of pathsIn(input, tape)) {
      const old = getPath(result, path, tape);
      let value: Value | undefined;
      if (change.edit) value = change.edit(old, tape, draft);
      else runWhile(change, old, tape, (first) => ((value = draft.share(first)), false));
      if (value === undefined) emptied.push(path);
      else result = draft.set(result, path, value);
    }
    return draft.delete(result, emptied);
  });
}

export function remove(target: Filter): Filter {
  const pathsIn = listPaths(target);
  return editing((input, tape, draft) => draft.delete(input, pathsIn(input, tape)));
}
