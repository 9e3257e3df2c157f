import type { ByteSink } from '../../core/byte-sink.js';

export const [ZERO, PLUS, MINUS, POINT, COLON, SPACE] = Buffer.from('0+-.: ');

export const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

/** Where a run of digits ends. */
export function skipDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

/** The value of a span of digits. */
export function readDigits(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (bytes[at] & 0x0f);
  return value;
}

/** The number that the digits in a text spell. It is quicker than `Number`, and passes over all else. */
export function integerIn(text: string): number {
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isDigit(code)) value = value * 10 + (code & 0x0f);
  }
  return value;
}

/** Writes a whole number, padded to `width` digits. */
export function writeInteger(sink: ByteSink, value: number, width = 1, padding = ZERO): void {
  if (value < 0) sink.byte(MINUS);
  let rest = Math.abs(value);
  let count = 1;
  for (let limit = 10; limit <= rest; limit *= 10) count++;
  sink.reserve(count + width);
  const { bytes } = sink;
  for (let missing = width - count; missing > 0; missing--) bytes[sink.length++] = padding;
  for (let at = sink.length + count - 1; at >= sink.length; at--) {
    const tens = Math.floor(rest / 10);
    bytes[at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  sink.length += count;
}

/** Writes a byte, and then a number below 100 as two digits. */
export function writePair(sink: ByteSink, separator: number, value: number): void {
  sink.reserve(3);
  const { bytes, length } = sink;
  bytes[length] = separator;
  bytes[length + 1] = ZERO + ((value / 10) | 0);
  bytes[length + 2] = ZERO + (value % 10);
  sink.length = length + 3;
}

/** The first digits of a second's fraction. */
export function writeFraction(sink: ByteSink, nanoseconds: number, digits: number): void {
  sink.reserve(digits);
  const { bytes, length } = sink;
  for (let at = digits - 1, rest = (nanoseconds / POWERS_OF_TEN[9 - digits]) | 0; at >= 0; at--) {
    bytes[length + at] = ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  sink.length = length + digits;
}

/** `+05:30`, `+0530`, or `+5:30` with whole hours as `+5`. */
export type OffsetStyle = 'extended' | 'basic' | 'narrow';

export function writeOffset(sink: ByteSink, seconds: number, style: OffsetStyle): void {
  const total = (Math.abs(seconds) / 60) | 0;
  const hours = (total / 60) | 0;
  const minutes = total % 60;
  const sign = seconds < 0 ? MINUS : PLUS;
  if (style === 'extended') {
    writePair(sink, sign, hours);
    return writePair(sink, COLON, minutes);
  }
  const width = style === 'narrow' ? 1 : 2;
  sink.byte(sign);
  writeInteger(sink, hours, width);
  if (style === 'narrow' && minutes === 0) return;
  if (style === 'narrow') sink.byte(COLON);
  writeInteger(sink, minutes, width);
}
