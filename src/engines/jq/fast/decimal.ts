import { decline } from './decline.js';

/** So few characters survive the trip through a double. */
const SHORT = 15;
/** jq rounds a literal to so many digits before it makes a double of it. */
const DOUBLE_DIGITS = 17;
const LITERAL = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i;

/** A number. jq keeps the digits of a literal as they were written, until arithmetic makes it a double. */
export class Decimal {
  private constructor(
    private readonly value: number,
    private readonly text?: string,
  ) {}

  static of(value: number): Decimal {
    return Number.isFinite(value) ? new Decimal(value) : decline();
  }

  static literal(text: string): Decimal {
    const value = Number(text);
    return Number.isFinite(value) || LITERAL.test(text) ? new Decimal(value, text) : decline();
  }

  private get isExact(): boolean {
    return this.text === undefined || (this.text.length <= SHORT && !/e/i.test(this.text));
  }

  get operand(): number {
    const { text, value } = this;
    if (text === undefined) return value;
    const fits = text.length <= DOUBLE_DIGITS || text.replace(/^[-0.]+|\.|e.*/gi, '').length <= DOUBLE_DIGITS;
    return fits && Number.isFinite(value) ? value : decline();
  }

  /** A literal keeps its digits. The sign of a zero depends on whether it was one. */
  negated(): Decimal {
    const { text, operand } = this;
    if (operand === 0) decline();
    return new Decimal(-operand, text && (operand < 0 ? text.slice(1) : `-${text}`));
  }

  /** jq compares literals by all their digits, so doubles can tell only those that are short or far apart. */
  compare(other: Decimal): number {
    const a = this.value;
    const b = other.value;
    if (this.isExact && other.isExact) return a < b ? -1 : a > b ? 1 : 0;
    if (this.text === other.text) return 0;
    return Math.abs(a - b) > 1e-14 * Math.max(Math.abs(a), Math.abs(b), 1e-290) ? Math.sign(a - b) : decline();
  }

  toString(): string {
    return this.text === undefined ? spellDouble(this.value) : spellLiteral(this.text);
  }
}

/** Only in this range does jq write a double as JavaScript does. */
function spellDouble(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-4 && size < 1e16) return String(value);
  if (size === 0) return Object.is(value, 0) ? '0' : '-0';
  return size < 1 ? value.toExponential().replace(/-(?=\d$)/, '-0') : decline();
}

/** The "scientific string" of the General Decimal Arithmetic. */
function spellLiteral(text: string): string {
  const [, sign, whole, fraction = '', power = '0'] = LITERAL.exec(text)!;
  if (power.length > 6) decline();
  const digits = (whole + fraction).replace(/^0+(?=.)/, '');
  const exponent = Number(power) - fraction.length;
  const point = digits.length + exponent;
  if (exponent === 0) return sign + digits;
  if (exponent < 0 && point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  if (exponent < 0 && point > -6) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${point > 0 ? '+' : ''}${point - 1}`;
}
