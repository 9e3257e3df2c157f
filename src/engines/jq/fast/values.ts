import { Decimal } from './decimal.js';
import { decline, fail } from './decline.js';
import { FEW_ITEMS, Kind, type Node, type Tape } from './tape.js';

/** A Map keeps any key in its place, as an object would not. */
export type Members = Map<string, Value>;

/** A value whose outermost level has been read. */
export type Opened = null | boolean | string | Decimal | Value[] | Members;

/** Most values are never read, and stay nodes on the record's tape. */
export type Value = Opened | Node | Located;

/** A value with the keys that lead to it. These flow through a filter while its paths are being collected. */
export class Located {
  constructor(
    readonly value: Value,
    readonly path: Opened[],
  ) {}
}

/** Keeps the recursion far from the end of the stack. */
export const DEEPEST = 200;

const [QUOTE, T, F, N, ZERO] = Buffer.from('"tfn0');

export const plain = (value: Value): Value => (value instanceof Located ? value.value : value);

export function open(value: Value, tape: Tape): Opened {
  if (typeof value !== 'number') return value instanceof Located ? open(value.value, tape) : value;
  if (tape.kind(value) <= Kind.Object)
    return (tape.opened.size > 0 && (tape.opened.get(value) as Opened | undefined)) || containerAt(value, tape);
  const first = tape.bytes[tape.start(value)];
  if (first === QUOTE) return tape.text(value);
  if (first === T || first === F) return first === T;
  return first === N ? null : numberAt(tape.bytes, tape.start(value), tape.end(value));
}

/** A short whole number is written the same as a literal and as a double, so it needs no text. */
function numberAt(bytes: Buffer, start: number, end: number): Decimal {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9 || at - start === 15) return Decimal.literal(bytes.toString('latin1', start, end));
    value = value * 10 + digit;
  }
  return Decimal.of(value);
}

function containerAt(node: Node, tape: Tape): Opened {
  const container = tape.kind(node) === Kind.Array ? elementsAt(node, tape) : membersAt(node, tape);
  tape.step(sizeOf(container));
  if (sizeOf(container) > FEW_ITEMS) tape.opened.set(node, container);
  return container;
}

function elementsAt(array: Node, tape: Tape): Value[] {
  const elements = [];
  for (let node = tape.next(array), end = tape.after(array); node < end; node = tape.after(node)) elements.push(node);
  return elements;
}

function membersAt(object: Node, tape: Tape): Members {
  const members: Members = new Map();
  for (let key = tape.next(object), end = tape.after(object); key < end; key = tape.after(tape.next(key))) {
    members.set(tape.key(key), tape.next(key));
  }
  return members;
}

export function isTruthy(value: Value, tape: Tape): boolean {
  if (value instanceof Located) return isTruthy(value.value, tape);
  if (typeof value !== 'number') return value !== null && value !== false;
  if (tape.kind(value) !== Kind.Verbatim) return true;
  const first = tape.bytes[tape.start(value)];
  return first !== F && first !== N;
}

export const isContainer = (value: Value): value is Value[] | Members => Array.isArray(value) || value instanceof Map;

export const sizeOf = (container: Value[] | Members): number =>
  Array.isArray(container) ? container.length : container.size;

/** In jq's order. */
const TYPES = ['null', 'boolean', 'number', 'string', 'array', 'object'];

export function rankOf(value: Opened): number {
  if (value instanceof Decimal) return 2;
  if (typeof value === 'string') return 3;
  return value === null ? 0 : typeof value === 'boolean' ? 1 : Array.isArray(value) ? 4 : 5;
}

export function typeOf(value: Value, tape: Tape): string {
  if (typeof value !== 'number' || tape.kind(value) > Kind.Object) return TYPES[rankOf(open(value, tape))];
  return tape.kind(value) === Kind.Array ? 'array' : 'object';
}

/** The readers below fail for another type, and count the steps of one pass over the value. */
export function asString(value: Value, tape: Tape): string {
  const text = open(value, tape);
  if (typeof text !== 'string') fail();
  tape.step(text.length >> 4);
  return text;
}

export function asNumber(value: Value, tape: Tape): number {
  const number = open(value, tape);
  return number instanceof Decimal ? number.operand : fail();
}

/** jq's functions differ in how they round, and in what they make of another type. */
export function asInteger(value: Value, tape: Tape): number {
  const number = open(value, tape);
  return number instanceof Decimal && Object.is(number.operand, number.operand | 0) ? number.operand : decline();
}

export function asArray(value: Value, tape: Tape): Value[] {
  const array = open(value, tape);
  if (!Array.isArray(array)) fail();
  tape.step(array.length);
  return array;
}

/** What `.[]` gives. */
export function itemsOf(value: Value, tape: Tape): Value[] {
  const container = open(value, tape);
  return asArray(container instanceof Map ? [...container.values()] : container, tape);
}

const SURROGATE = /[\ud800-\udbff]/;

/** jq counts code points. */
export const charactersOf = (text: string): string | string[] => (SURROGATE.test(text) ? [...text] : text);
