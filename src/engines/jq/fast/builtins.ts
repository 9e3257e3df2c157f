import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import * as filters from './filters.js';
import { arithmetic, binary, conditional, constant, type Filter, identity, truthOf, unary } from './filters.js';
import type { Tape } from './tape.js';
import { compare, open, type Opened, sortedKeys, typeOf, type Value } from './values.js';

const empty: Filter = () => {};

/** Those without arguments. */
export const WORDS = new Map<string, Filter>([
  ['null', constant(null)],
  ['true', constant(true)],
  ['false', constant(false)],
  ['empty', empty],
  ['not', conditional(identity, constant(false), constant(true))],
  ['type', unary(typeOf)],
  ['length', unary((value) => Decimal.of(lengthOf(value)))],
  ['keys', unary((value) => (value instanceof Map ? sortedKeys(value) : decline()))],
]);

/** Those with one. */
export const FUNCTIONS = new Map<string, (argument: Filter) => Filter>([
  ['select', (test) => conditional(test, identity, empty)],
  ['map', (change) => filters.array(filters.pipe(filters.each(), change))],
  ['has', withString((value, key) => (value instanceof Map ? value.has(key) : decline()))],
  ['startswith', withString((value, start) => (typeof value === 'string' ? value.startsWith(start) : decline()))],
  ['endswith', withString((value, end) => (typeof value === 'string' ? value.endsWith(end) : decline()))],
]);

export interface Operator {
  /** A higher one binds more tightly. */
  precedence: number;
  grouping: 'left' | 'right' | 'none';
  join(left: Filter, right: Filter): Filter;
}

const operator = (precedence: number, grouping: Operator['grouping'], join: Operator['join']): Operator => ({
  precedence,
  grouping,
  join,
});

const comparison = (holds: (order: number) => boolean): Operator =>
  operator(
    5,
    'none',
    binary((a, b, tape) => holds(compare(a, b, tape))),
  );

export const OPERATORS = new Map<string, Operator>([
  ['|', operator(0, 'right', filters.pipe)],
  [',', operator(1, 'left', filters.comma)],
  ['//', operator(2, 'right', filters.alternative)],
  ['or', operator(3, 'left', (left, right) => conditional(left, constant(true), truthOf(right)))],
  ['and', operator(4, 'left', (left, right) => conditional(left, truthOf(right), constant(false)))],
  ['==', comparison((order) => order === 0)],
  ['!=', comparison((order) => order !== 0)],
  ['<', comparison((order) => order < 0)],
  ['<=', comparison((order) => order <= 0)],
  ['>', comparison((order) => order > 0)],
  ['>=', comparison((order) => order >= 0)],
  ['+', operator(6, 'left', binary(add))],
  ['-', operator(6, 'left', binary(arithmetic((a, b) => a - b)))],
  ['*', operator(7, 'left', binary(arithmetic((a, b) => a * b)))],
  ['/', operator(7, 'left', binary(arithmetic((a, b) => a / b)))],
]);

const sum = arithmetic((a, b) => a + b);

function add(left: Value, right: Value, tape: Tape): Value {
  const [a, b] = [open(left, tape), open(right, tape)];
  if (a === null || b === null) return a ?? b;
  return typeof a === 'string' && typeof b === 'string' ? a + b : sum(a, b, tape);
}

function lengthOf(value: Opened): number {
  if (value === null) return 0;
  if (typeof value === 'string') return value.length - (value.match(/[\ud800-\udbff]/g)?.length ?? 0);
  return Array.isArray(value) ? value.length : value instanceof Map ? value.size : decline();
}

function withString(operate: (input: Opened, argument: string) => Value): (argument: Filter) => Filter {
  const join = binary((input, argument, tape) => {
    const text = open(argument, tape);
    return typeof text === 'string' ? operate(open(input, tape), text) : decline();
  });
  return (argument) => join(identity, argument);
}
