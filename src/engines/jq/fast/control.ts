import { decline, FAILED } from './decline.js';
import { constant, empty, type Filter, filter, generator, identity, single } from './filter.js';
import { isTruthy, plain } from './values.js';

export function pipe(first: Filter, second: Filter): Filter {
  if (first === identity) return second;
  const [{ one: a, edit: editA }, { one: b, edit: editB }] = [first, second];
  return filter({
    run: a
      ? (input, tape, emit) => second.run(a(input, tape), tape, emit)
      : (input, tape, emit) => first.run(input, tape, (value) => second.run(value, tape, emit)),
    one: a && b && ((input, tape) => b(a(input, tape), tape)),
    edit: editA && editB && ((input, tape, draft) => editB(editA(input, tape, draft), tape, draft)),
    isPath: first.isPath && second.isPath,
  });
}

export function comma(first: Filter, second: Filter): Filter {
  return generator((input, tape, emit) => {
    tape.step();
    first.run(input, tape, emit);
    second.run(input, tape, emit);
  }, first.isPath && second.isPath);
}

export function conditional(test: Filter, then: Filter, otherwise: Filter): Filter {
  const ask = single(test);
  const branch: (...args: Parameters<typeof ask>) => Filter = (input, tape) =>
    isTruthy(ask(plain(input), tape), tape) ? then : otherwise;
  return filter({
    run: test.one
      ? (input, tape, emit) => branch(input, tape).run(input, tape, emit)
      : (input, tape, emit) =>
          test.run(plain(input), tape, (value) => (isTruthy(value, tape) ? then : otherwise).run(input, tape, emit)),
    one: test.one && then.one && otherwise.one && ((input, tape) => branch(input, tape).one!(input, tape)),
    edit:
      test.one &&
      then.edit &&
      otherwise.edit &&
      ((input, tape, draft) => branch(input, tape).edit!(input, tape, draft)),
    isPath: then.isPath && otherwise.isPath,
  });
}

export const select = (test: Filter): Filter => conditional(test, identity, empty);

export const truthOf = (test: Filter): Filter => conditional(test, constant(true), constant(false));

/** `first // fallback` */
export function alternative(first: Filter, fallback: Filter): Filter {
  const [a, b] = [first.one, fallback.one];
  return filter({
    run(input, tape, emit) {
      let count = 0;
      first.run(input, tape, (value) => isTruthy(value, tape) && (count++, emit(value)));
      if (count === 0) fallback.run(input, tape, emit);
    },
    one:
      a &&
      b &&
      ((input, tape) => {
        const value = a(input, tape);
        return isTruthy(value, tape) ? value : b(input, tape);
      }),
    isPath: first.isPath && fallback.isPath,
  });
}

/** The handler's input is a message that only jq knows, so it runs here only if it is a literal or `empty`. */
export function tryCatch(body: Filter, handler = empty): Filter {
  return generator(
    (input, tape, emit) => {
      // An error further down the pipe passes through here, but is not the body's.
      let isEmitting = false;
      try {
        body.run(input, tape, (value) => {
          isEmitting = true;
          emit(value);
          isEmitting = false;
        });
      } catch (error) {
        if (error !== FAILED || isEmitting) throw error;
        tape.step(16);
        if (handler !== empty) emit(handler.constant === undefined ? decline() : handler.constant);
      }
    },
    body.isPath && handler === empty,
  );
}
