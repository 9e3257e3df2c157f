import { Decimal } from '../decimal.js';
import { decline } from '../decline.js';
import { asNumber, open } from '../values.js';
import { type Builtin, type Builtins, ofInput, withArguments } from './builtin.js';

const ofNumber = (compute: (value: number) => number): Builtin =>
  ofInput((input, tape) => Decimal.of(compute(asNumber(input, tape))));

/** Only what has one right answer: C and JavaScript may differ in the last digit of a logarithm or a sine. */
export const NUMBERS: Builtins = {
  'floor/0': ofNumber(Math.floor),
  'ceil/0': ofNumber(Math.ceil),
  'trunc/0': ofNumber(Math.trunc),
  'round/0': ofNumber((value) => Math.sign(value) * Math.round(Math.abs(value))),
  'sqrt/0': ofNumber(Math.sqrt),
  'fabs/0': ofNumber(Math.abs),
  'abs/0': ofInput((input, tape) => {
    const value = open(input, tape);
    return value instanceof Decimal && value.operand !== 0 ? (value.operand < 0 ? value.negated() : value) : decline();
  }),
  'pow/2': withArguments((_, [base, exponent], tape) => wholePower(asNumber(base, tape), asNumber(exponent, tape))),
};

function wholePower(base: number, exponent: number): Decimal {
  if (!Number.isInteger(base) || !Number.isInteger(exponent) || exponent < 0 || exponent > 64) decline();
  let power = 1;
  for (let count = 0; count < exponent; count++) power *= base;
  return Number.isSafeInteger(power) ? Decimal.of(power) : decline();
}
