import { Decimal } from './decimal.js';
import { decline, fail } from './decline.js';
import { Draft } from './draft.js';
import { equals } from './order.js';
import type { Tape } from './tape.js';
import { asInteger, asNumber, isContainer, type Members, open, sizeOf, type Value } from './values.js';

/** With a draft, the left side may be changed in place. */
export function add(left: Value, right: Value, tape: Tape, draft?: Draft): Value {
  const a = open(left, tape);
  const b = open(right, tape);
  if (a instanceof Decimal && b instanceof Decimal) return Decimal.of(a.operand + b.operand);
  if (a === null || b === null) return a ?? b;
  if (typeof a === 'string' && typeof b === 'string') return (tape.step(Math.min(a.length, b.length) >> 4), a + b);
  if (!isContainer(a) || !isContainer(b) || Array.isArray(a) !== Array.isArray(b)) fail();
  tape.step(sizeOf(b));
  const sum = (draft ?? new Draft(tape)).own(a);
  if (Array.isArray(sum)) for (const element of b as Value[]) sum.push(element);
  else (b as Members).forEach((value, key) => sum.set(key, value));
  return sum;
}

export function subtract(left: Value, right: Value, tape: Tape): Value {
  const a = open(left, tape);
  const b = open(right, tape);
  if (!Array.isArray(a) || !Array.isArray(b)) return Decimal.of(asNumber(a, tape) - asNumber(b, tape));
  tape.step(a.length * (b.length + 1));
  return a.filter((element) => !b.some((other) => equals(element, other, tape)));
}

export function multiply(left: Value, right: Value, tape: Tape): Value {
  const a = open(left, tape);
  const b = open(right, tape);
  if (a instanceof Map && b instanceof Map) return merge(a, b, tape);
  if (typeof a === 'string' && b instanceof Decimal) return repeat(a, asInteger(b, tape), tape);
  if (a instanceof Decimal && typeof b === 'string') return repeat(b, asInteger(a, tape), tape);
  return Decimal.of(asNumber(a, tape) * asNumber(b, tape));
}

function repeat(text: string, count: number, tape: Tape): Value {
  return count < 0 ? null : (tape.step(Math.ceil((text.length * count) / 16)), text.repeat(count));
}

function merge(a: Members, b: Members, tape: Tape): Members {
  const merged = new Map(a);
  tape.step(a.size + b.size);
  for (const [key, value] of b) {
    const [old, next] = [open(a.get(key) ?? null, tape), open(value, tape)];
    merged.set(key, old instanceof Map && next instanceof Map ? merge(old, next, tape) : value);
  }
  return merged;
}

export function divide(left: Value, right: Value, tape: Tape): Value {
  const a = open(left, tape);
  const b = open(right, tape);
  if (typeof a === 'string' && typeof b === 'string') return split(a, b, tape);
  return Decimal.of(asNumber(a, tape) / (asNumber(b, tape) || fail()));
}

export function split(text: string, separator: string, tape: Tape): string[] {
  tape.step(text.length >> 2);
  return text === '' || separator === '' ? [...text] : text.split(separator);
}

/** jq cuts both sides to 64-bit integers. */
export function remainder(left: Value, right: Value, tape: Tape): Value {
  const a = Math.trunc(asNumber(left, tape));
  const b = Math.trunc(asNumber(right, tape));
  if (!Number.isSafeInteger(a) || !Number.isSafeInteger(b)) decline();
  return Decimal.of(a % (b || fail()) || 0);
}

export function negate(value: Value, tape: Tape): Value {
  const number = open(value, tape);
  return number instanceof Decimal ? number.negated() : fail();
}
