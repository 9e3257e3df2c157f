import { add, divide, multiply, remainder, subtract } from './arithmetic.js';
import { assign, type Combine, update } from './assignment.js';
import { alternative, conditional, truthOf } from './control.js';
import { binary, constant, type Filter, filter, identity } from './filter.js';
import { compare, equals } from './order.js';
import { isTruthy } from './values.js';

type Join = (left: Filter, right: Filter) => Filter;

export interface Operator {
  /** A higher one binds more tightly. */
  precedence: number;
  grouping: 'left' | 'right' | 'none';
  join: Join;
}

const joining =
  (operate: Parameters<typeof binary>[2]): Join =>
  (left, right) =>
    binary(left, right, operate);
const ordering = (holds: (order: number) => boolean): Join => joining((a, b, tape) => holds(compare(a, b, tape)));
const assigning =
  (combine: Combine): Join =>
  (target, source) =>
    assign(target, source, combine);

/** `. + x` can append in place. */
function plus(left: Filter, right: Filter): Filter {
  const sum = binary(left, right, add);
  const { one } = right;
  if (left !== identity || !one) return sum;
  return filter({ ...sum, edit: (input, tape, draft) => add(input, draft.share(one(input, tape)), tape, draft) });
}

/** From the loosest to the tightest. The parser itself deals with `|` and `,`, which are looser still. */
const LEVELS: [Operator['grouping'], Record<string, Join>][] = [
  ['right', { '//': alternative }],
  [
    'none',
    {
      '=': assign,
      '|=': update,
      '+=': assigning(add),
      '-=': assigning(subtract),
      '*=': assigning(multiply),
      '/=': assigning(divide),
      '%=': assigning(remainder),
      '//=': assigning((old, operand, tape) => (isTruthy(old, tape) ? old : operand)),
    },
  ],
  ['left', { or: (left, right) => conditional(left, constant(true), truthOf(right)) }],
  ['left', { and: (left, right) => conditional(left, truthOf(right), constant(false)) }],
  [
    'none',
    {
      '==': joining(equals),
      '!=': joining((a, b, tape) => !equals(a, b, tape)),
      '<': ordering((order) => order < 0),
      '<=': ordering((order) => order <= 0),
      '>': ordering((order) => order > 0),
      '>=': ordering((order) => order >= 0),
    },
  ],
  ['left', { '+': plus, '-': joining(subtract) }],
  ['left', { '*': joining(multiply), '/': joining(divide), '%': joining(remainder) }],
];

export const OPERATORS = new Map<string, Operator>(
  LEVELS.flatMap(([grouping, joins], precedence) =>
    Object.entries(joins).map(([sign, join]) => [sign, { precedence, grouping, join }] as const),
  ),
);
