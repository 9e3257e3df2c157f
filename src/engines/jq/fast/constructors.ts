import { collect, type Filter, filter, mapping } from './filter.js';
import { asString, type Members, type Value } from './values.js';

export const array = (elements: Filter): Filter => mapping((input, tape) => collect(elements, input, tape));

/** One object for each combination of the results of its keys and values. */
export function object(members: [key: Filter, value: Filter][]): Filter {
  return filter({
    run(input, tape, emit) {
      const entries: [string, Value][] = [];
      const fillFrom = (index: number): void => {
        tape.step();
        if (index === members.length) return emit(new Map(entries));
        const [keys, values] = members[index];
        keys.run(input, tape, (key) =>
          values.run(input, tape, (value) => {
            entries[index] = [asString(key, tape), value];
            fillFrom(index + 1);
          }),
        );
      };
      fillFrom(0);
    },
    one: members.flat().every(({ one }) => one)
      ? (input, tape) => {
          const result: Members = new Map();
          tape.step(members.length);
          for (const member of members)
            result.set(asString(member[0].one!(input, tape), tape), member[1].one!(input, tape));
          return result;
        }
      : undefined,
  });
}
