import { ByteSink } from '../convert/byte-sink.js';
import { type Converter, NOTHING } from '../convert/converter.js';
import { SluiceError } from '../convert/error.js';
import { quote } from '../convert/wording.js';
import { decode, sequenceLength } from '../text/utf8.js';
import { windows1252Byte, windows1252Character } from '../text/windows-1252.js';

// Without a locale, `toUpperCase` maps each character by itself, so it can be done on the bytes.
// On text that is not pure ASCII that is seven times as fast as decoding it.

const HIGH_BITS = 0x80808080 | 0;
const CHANGES_LENGTH = -1;

/** By code point: the capital's UTF-8 bytes, first byte lowest, or `CHANGES_LENGTH`. Filled as characters turn up. */
let capitals: Int32Array | undefined;

export function upperCaseByCharacter(): Converter<Buffer> {
  let work = NOTHING;
  let offset = 0;
  const spliced = new ByteSink();
  return {
    write(chunk) {
      // Not from Node's pool, so that it starts on a word boundary.
      if (work.length < chunk.length) work = Buffer.allocUnsafeSlow(chunk.length);
      const bytes = work.subarray(0, chunk.copy(work));
      const resized = upperCaseInPlace(bytes, offset);
      offset += chunk.length;
      return resized.length === 0 ? bytes : spliceIn(bytes, resized, spliced);
    },
    flush: () => NOTHING,
  };
}

/** A character whose capital takes more or fewer bytes than it does. */
interface Resized {
  start: number;
  size: number;
}

function upperCaseInPlace(bytes: Buffer, offset: number): Resized[] {
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  const resized: Resized[] = [];
  for (let at = 0; at < bytes.length;) {
    if ((at & 3) === 0) at = upperCaseAscii(words, at >> 2);
    if (at === bytes.length) break;
    const byte = bytes[at];
    const size = byte < 0x80 ? 1 : sequenceLength(bytes, at);
    if (size === 1) {
      if (byte >= 0x61 && byte <= 0x7a) bytes[at] = byte - 0x20;
    } else if (!(size > 1 ? upperCaseSequence(bytes, at, size) : upperCaseStray(bytes, at, offset))) {
      resized.push({ start: at, size: size || 1 });
    }
    at += size || 1;
  }
  return resized;
}

/** Four letters at a time, up to the first word that is not all ASCII. Returns that word's byte offset. */
function upperCaseAscii(words: Int32Array, from: number): number {
  const { length } = words;
  let index = from;
  for (; index < length; index++) {
    const word = words[index];
    if ((word & HIGH_BITS) !== 0) break;
    // A byte's top bit comes on in the first sum from "a" upward, and in the second past "z".
    words[index] = word ^ (((word + 0x1f1f1f1f) & ~(word + 0x05050505) & HIGH_BITS) >>> 2);
  }
  return index << 2;
}

/** Returns whether the capital fits. */
function upperCaseSequence(bytes: Buffer, start: number, size: number): boolean {
  let codePoint = bytes[start] & (0x7f >> size);
  for (let at = 1; at < size; at++) codePoint = (codePoint << 6) | (bytes[start + at] & 0x3f);
  capitals ??= new Int32Array(0x110000);
  const capital = (capitals[codePoint] ||= lookUp(codePoint, size));
  if (capital === CHANGES_LENGTH) return false;
  for (let at = 0; at < size; at++) bytes[start + at] = capital >> (at * 8);
  return true;
}

function lookUp(codePoint: number, size: number): number {
  const capital = Buffer.from(String.fromCodePoint(codePoint).toUpperCase());
  return capital.length === size ? capital.readUIntLE(0, size) | 0 : CHANGES_LENGTH;
}

/** Returns whether the capital fits. Only "ß" does not, and its "SS" is the same in every encoding. */
function upperCaseStray(bytes: Buffer, at: number, offset: number): boolean {
  const character = windows1252Character(bytes[at]);
  const capital = character.toUpperCase();
  if (capital.length > 1) return false;
  const byte = windows1252Byte(capital);
  if (byte === undefined) {
    const what = `the capital of the ${quote(character)} at byte ${offset + at + 1}`;
    throw new SluiceError('ENCODING', `the file's encoding, Windows-1252, cannot hold ${what}`);
  }
  bytes[at] = byte;
  return true;
}

function spliceIn(bytes: Buffer, resized: Resized[], sink: ByteSink): Buffer {
  let copied = 0;
  for (const { start, size } of resized) {
    sink.append(bytes.subarray(copied, start));
    copied = start + size;
    sink.text(decode(bytes.subarray(start, copied)).toUpperCase());
  }
  sink.append(bytes.subarray(copied));
  return sink.take();
}
