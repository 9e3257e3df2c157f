import { decline } from './decline.js';

/** So few characters survive the trip through a double. */
const SHORT = 15;

/** A number as it was written. jq keeps its digits until arithmetic makes it a double. */
export class Decimal {
  constructor(readonly text: string) {}

  /** For a result of arithmetic, in the range in which jq writes it as JavaScript does. */
  static of(value: number): Decimal {
    const size = Math.abs(value);
    return Object.is(value, 0) || (size >= 1e-4 && size < 1e15) ? new Decimal(String(value)) : decline();
  }

  get #isExact(): boolean {
    return this.text.length <= SHORT && !/e/i.test(this.text);
  }

  /** jq rounds a long literal twice on its way to a double. */
  get operand(): number {
    return this.#isExact ? Number(this.text) : decline();
  }

  /** jq compares literals by all their digits, so doubles can tell only those that are short or far apart. */
  compare(other: Decimal): number {
    if (this.text === other.text && this.text.length <= SHORT) return 0;
    const [a, b] = [Number(this.text), Number(other.text)];
    const isFar = Math.abs(a - b) > 1e-14 * Math.max(Math.abs(a), Math.abs(b), 1e-290);
    return isFar || (this.#isExact && other.#isExact) ? a - b : decline();
  }

  /** As jq writes a literal: the "scientific string" of the General Decimal Arithmetic. */
  toString(): string {
    const [, sign, whole, fraction = '', power = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(this.text)!;
    if (power.length > 6) decline();
    const digits = (whole + fraction).replace(/^0+(?=.)/, '');
    const exponent = Number(power) - fraction.length;
    const point = digits.length + exponent;
    if (exponent === 0) return sign + digits;
    if (exponent < 0 && point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
    if (exponent < 0 && point > -6) return `${sign}0.${'0'.repeat(-point)}${digits}`;
    return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${point > 0 ? '+' : ''}${point - 1}`;
  }
}
