import { ByteSink } from '../../core/byte-sink.js';
import { CHUNK_SIZE, type Converter, NOTHING } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { quote } from '../../core/wording.js';
import { decode, sequenceLength, unfinishedLength } from '../../core/text/utf8.js';
import { windows1252Byte, windows1252Character } from '../../core/text/windows-1252.js';
import { asciiKernel } from './ascii.js';

// Without a locale, `toUpperCase` maps each character by itself, so it can be done on the bytes.
// On text that is not pure ASCII, decoding alone would take longer than all of this.

const CHANGES_LENGTH = -1;

/** By code point: the capital's UTF-8 bytes, first byte lowest, or `CHANGES_LENGTH`. Filled as characters turn up. */
let capitals: Int32Array | undefined;

export function upperCaseByCharacter(): Converter<Buffer> {
  const sink = new ByteSink();
  let offset = 0;
  return {
    write(chunk) {
      for (let start = 0; start < chunk.length;) {
        const piece = chunk.subarray(start, start + CHUNK_SIZE);
        const size = piece.length - (start + piece.length < chunk.length ? unfinishedLength(piece) : 0);
        upperCase(piece.subarray(0, size), offset, sink);
        start += size;
        offset += size;
      }
      return sink.take();
    },
    flush: () => NOTHING,
  };
}

function upperCase(piece: Buffer, offset: number, sink: ByteSink): void {
  const kernel = asciiKernel();
  const end = piece.length;
  const bytes = kernel.bytes.subarray(0, end);
  bytes.set(piece);
  let copied = 0;
  for (let at = 0; at < end;) {
    if (bytes[at] < 0x80 && (at = kernel.upperCaseAscii(at, end)) >= end) break;
    const size = sequenceLength(bytes, at);
    const next = at + (size || 1);
    if (!(size > 0 ? upperCaseSequence(bytes, at, size) : upperCaseStray(bytes, at, offset))) {
      sink.append(bytes.subarray(copied, at));
      sink.text(decode(bytes.subarray(at, next)).toUpperCase());
      copied = next;
    }
    at = next;
  }
  sink.append(bytes.subarray(copied));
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
