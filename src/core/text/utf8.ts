import { isAscii, isUtf8 } from 'node:buffer';
import { windows1252Character } from './windows-1252.js';

// Engines read UTF-8 that may hold strays: bytes that are no part of a valid sequence, and count as Windows-1252.

/** The length that a sequence's first byte announces; 0 if it cannot start one. */
function announcedLength(lead: number): number {
  if (lead < 0x80) return 1;
  return lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
}

/** The length of the valid sequence at `start`; 0 for a stray. */
export function sequenceLength(bytes: Buffer, start: number): number {
  const lead = bytes[start];
  const length = announcedLength(lead);
  if (length < 2) return length;
  // The second byte's range rules out overlong forms, surrogates, and code points past U+10FFFF.
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (start + length > bytes.length || bytes[start + 1] < least || bytes[start + 1] > most) return 0;
  for (let at = start + 2; at < start + length; at++) if ((bytes[at] & 0xc0) !== 0x80) return 0;
  return length;
}

/** How many bytes at the end may be the start of a character that the next chunk completes. */
export function unfinishedLength(bytes: Buffer): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes[bytes.length - count];
    if ((byte & 0xc0) !== 0x80) return announcedLength(byte) > count ? count : 0;
  }
  return 0;
}

/** The offset of the first stray from `start` on, or the length if there is none. */
export function nextStray(bytes: Buffer, start = 0): number {
  let at = start;
  while (at < bytes.length) {
    const length = bytes[at] < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length === 0) break;
    at += length;
  }
  return at;
}

/** Bytes to text. `onStray` hears where in the text each stray went. */
export function decode(bytes: Buffer, onStray?: (index: number) => void): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  let text = '';
  for (let start = 0; start < bytes.length;) {
    const stray = nextStray(bytes, start);
    if (stray > start) text += bytes.toString('utf8', start, stray);
    if (stray === bytes.length) break;
    onStray?.(text.length);
    text += windows1252Character(bytes[stray]);
    start = stray + 1;
  }
  return text;
}

/** Valid UTF-8 for the same text. */
export function withoutStrays(bytes: Buffer): Buffer {
  return isUtf8(bytes) ? bytes : Buffer.from(decode(bytes));
}

export const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
export const isLowSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

export function splitsPair(text: string, index: number): boolean {
  return isLowSurrogate(text.charCodeAt(index)) && isHighSurrogate(text.charCodeAt(index - 1));
}
