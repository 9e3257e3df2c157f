import { Decimal } from './decimal.js';
import type { Tape } from './tape.js';
import { type Members, open, rankOf, type Value } from './values.js';

/** Negative if `left` sorts first. */
export function compare(left: Value, right: Value, tape: Tape): number {
  const a = open(left, tape);
  const b = open(right, tape);
  if (a instanceof Decimal && b instanceof Decimal) return a.compare(b);
  if (typeof a === 'string' && typeof b === 'string') return byCodePoint(a, b);
  if (Array.isArray(a) && Array.isArray(b)) return compareArrays(a, b, tape);
  if (a instanceof Map && b instanceof Map) {
    const keys = sortedKeys(a);
    const valuesOf = (object: Members): Value[] => keys.map((key) => object.get(key)!);
    return compareArrays(keys, sortedKeys(b), tape) || compareArrays(valuesOf(a), valuesOf(b), tape);
  }
  return rankOf(a) - rankOf(b) || Number(a) - Number(b);
}

export function equals(left: Value, right: Value, tape: Tape): boolean {
  const a = open(left, tape);
  return typeof a === 'string' ? a === open(right, tape) : compare(a, right, tape) === 0;
}

function compareArrays(a: Value[], b: Value[], tape: Tape): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    tape.step();
    const order = compare(a[index], b[index], tape);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export const sortedKeys = (object: Members): string[] => [...object.keys()].sort(byCodePoint);

/** JavaScript's `<` goes by UTF-16 unit, which puts emoji before U+E000. */
function byCodePoint(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
