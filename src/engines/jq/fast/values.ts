import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { Kind, type Node, type Tape } from './tape.js';

/** A value whose outermost level has been read. A Map keeps any key in its place, as an object would not. */
export type Opened = null | boolean | string | Decimal | Value[] | Map<string, Value>;

/** Most values are never read, and stay nodes on the record's tape. */
export type Value = Opened | Node;

const [QUOTE, T, F, N] = Buffer.from('"tfn');

export function open(value: Value, tape: Tape): Opened {
  if (typeof value !== 'number') return value;
  const kind = tape.kind(value);
  if (kind === Kind.Array) return elementsOf(value, tape);
  if (kind === Kind.Object) return membersOf(value, tape);
  const first = tape.bytes[tape.start(value)];
  if (first === QUOTE) return tape.text(value);
  if (first === T || first === F) return first === T;
  return first === N ? null : new Decimal(asciiOf(tape.bytes, tape.start(value), tape.end(value)));
}

/** For a few bytes, a loop is quicker than a call into Node. */
function asciiOf(bytes: Buffer, start: number, end: number): string {
  if (end - start > 12) return bytes.toString('latin1', start, end);
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

function elementsOf(array: Node, tape: Tape): Value[] {
  const elements = [];
  for (let node = tape.next(array), end = tape.after(array); node < end; node = tape.after(node)) elements.push(node);
  return elements;
}

function membersOf(object: Node, tape: Tape): Map<string, Value> {
  const members = new Map<string, Value>();
  for (let key = tape.next(object), end = tape.after(object); key < end; key = tape.after(tape.next(key))) {
    members.set(tape.text(key), tape.next(key));
  }
  return members;
}

export function isTruthy(value: Value, tape: Tape): boolean {
  if (typeof value !== 'number') return value !== null && value !== false;
  if (tape.kind(value) !== Kind.Verbatim) return true;
  const first = tape.bytes[tape.start(value)];
  return first !== F && first !== N;
}

/** In jq's order. */
const TYPES = ['null', 'boolean', 'number', 'string', 'array', 'object'];

function rankOf(value: Opened): number {
  if (value instanceof Decimal) return 2;
  if (typeof value === 'string') return 3;
  return value === null ? 0 : typeof value === 'boolean' ? 1 : Array.isArray(value) ? 4 : 5;
}

export const typeOf = (value: Opened): string => TYPES[rankOf(value)];

/** Negative if `left` sorts first. */
export function compare(left: Value, right: Value, tape: Tape): number {
  const a = open(left, tape);
  const b = open(right, tape);
  if (a instanceof Decimal && b instanceof Decimal) return a.compare(b);
  if (typeof a === 'string' && typeof b === 'string') return byCodePoint(a, b);
  if (Array.isArray(a) && Array.isArray(b)) return compareArrays(a, b, tape);
  if (a instanceof Map && b instanceof Map) {
    const keys = sortedKeys(a);
    const valuesOf = (object: Map<string, Value>): Value[] => keys.map((key) => object.get(key)!);
    return compareArrays(keys, sortedKeys(b), tape) || compareArrays(valuesOf(a), valuesOf(b), tape);
  }
  return rankOf(a) - rankOf(b) || Number(a) - Number(b);
}

function compareArrays(a: Value[], b: Value[], tape: Tape): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const order = compare(a[index], b[index], tape);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export const sortedKeys = (object: Map<string, Value>): string[] => [...object.keys()].sort(byCodePoint);

/** JavaScript's `<` goes by UTF-16 unit, which puts emoji before U+E000. */
function byCodePoint(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The text of a string in the filter or of an argument. jq has its own ways with half a surrogate pair. */
export function stringOf(json: string): string {
  try {
    const text = JSON.parse(json) as string;
    return text.isWellFormed() ? text : decline();
  } catch {
    return decline();
  }
}
