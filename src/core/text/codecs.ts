import { isUtf8 } from 'node:buffer';
import { NOTHING } from '../converter.js';
import { SluiceError } from '../error.js';
import { lazy } from '../lazy.js';
import { quote } from '../wording.js';
import { Position } from './position.js';
import { isHighSurrogate, nextStray, unfinishedLength } from './utf8.js';
import { Variants } from './variants.js';
import { windows1252Byte, windows1252Character } from './windows-1252.js';

const LONGEST_CHARACTER = 4;

const iconv = lazy<typeof import('iconv-lite')>('iconv-lite');

/** Stands between a file's encoding and the engines, which all read and write UTF-8. One serves one file. */
export interface Codec {
  /** Returns whole characters only, and keeps a cut one for the next call. */
  toUtf8(chunk: Buffer, isLast: boolean): Buffer;
  /** `endsWhole` says that the text is over, and was not cut short. */
  fromUtf8(bytes: Buffer, endsWhole?: boolean): Buffer;
}

/** An encoding other than UTF-8. What it cannot read or write it may replace: `transcoder` notices. */
interface Charset {
  decoder(): { write(bytes: Buffer): string; end(): string | undefined };
  encode(text: string): Buffer;
}

const simplified = (encoding: string): string => encoding.toLowerCase().replace(/[^a-z0-9]/g, '');

export function isKnownEncoding(encoding: string): boolean {
  const name = simplified(encoding);
  // iconv-lite also lists ways to write bytes as text, and an encoding whose bytes depend on where it is cut.
  return name === 'utf8' || (!/^(base64|hex|utf7.*|unicode11utf7)$/.test(name) && iconv().encodingExists(encoding));
}

/** `warn` hears once about bytes that are not valid in what is taken for UTF-8. Text that `isEdited` is written back. */
export function codecFor(encoding: string | undefined, warn: (warning: SluiceError) => void, isEdited = false): Codec {
  if (encoding === undefined) return utf8(warn);
  const name = simplified(encoding);
  if (name === 'utf8') return utf8(warn);
  if (name === 'utf16le' || name === 'utf16' || name === 'ucs2') return transcoder(encoding, utf16(false));
  if (name === 'utf16be') return transcoder(encoding, utf16(true));
  if (/^(windows|win|cp)?1252$/.test(name)) return transcoder(encoding, windows1252);
  const charset: Charset = {
    decoder: () => iconv().getDecoder(encoding, { stripBOM: false }),
    encode: (text) => iconv().encode(text, encoding, { addBOM: false }),
  };
  return transcoder(encoding, charset, isEdited && !/^(utf|ucs)/.test(name) ? new Variants() : undefined);
}

function utf8(warn: (warning: SluiceError) => void): Codec {
  let cut = NOTHING;
  let offset = 0;
  let hasWarned = false;
  return {
    toUtf8(chunk, isLast) {
      const bytes = cut.length > 0 ? Buffer.concat([cut, chunk]) : chunk;
      if (bytes.length === 0) return bytes;
      const unfinished = isLast ? 0 : unfinishedLength(bytes);
      const whole = unfinished > 0 ? bytes.subarray(0, -unfinished) : bytes;
      cut = unfinished > 0 ? Buffer.from(bytes.subarray(-unfinished)) : NOTHING;
      if (!hasWarned && !isUtf8(whole)) {
        hasWarned = true;
        const where = `byte ${offset + nextStray(whole) + 1} of the text`;
        warn(new SluiceError('ENCODING', `not UTF-8 at ${where}: read as Windows-1252; set encoding if it is another`));
      }
      offset += whole.length;
      return whole;
    },
    fromUtf8: (bytes) => bytes,
  };
}

/** Proves each step by going back again, so that no byte and no character is ever replaced in silence. */
function transcoder(encoding: string, charset: Charset, variants?: Variants): Codec {
  const decoder = charset.decoder();
  const read = new Position();
  const written = new Position();
  let unproven = NOTHING;

  function decode(bytes: Buffer): string {
    const back = charset.decoder();
    return back.write(bytes) + (back.end() ?? '');
  }
  const survives = (text: string, bytes = charset.encode(text)): boolean => decode(bytes) === text;

  // iconv-lite reads a code page's unassigned bytes as U+FFFD, and even writes one of them back for it.
  const isUnicode = survives('😀');
  const isSound = (text: string): boolean => text.isWellFormed() && (isUnicode || !text.includes('\ufffd'));

  const unreadable = (): SluiceError =>
    new SluiceError('ENCODING', `not ${encoding}; is that the file's encoding?`, read.place);

  /** Takes text off `unproven`, if it is written just as it was read. */
  function proveWhole(text: string): boolean {
    const again = charset.encode(text);
    if (!isSound(text) || !again.equals(unproven.subarray(0, again.length))) return false;
    accept(text, again.length);
    return true;
  }

  function accept(text: string, length: number, isVariant = false): void {
    variants?.read(text, isVariant ? unproven.subarray(0, length) : undefined);
    unproven = unproven.subarray(length);
    read.advance(text);
  }

  /** Halves the text until it has found the characters that have another spelling, or are not valid. */
  function prove(text: string): void {
    if (proveWhole(text)) return;
    // Big5 has codes that stand for a letter and its accent.
    const characters = text.match(/.\p{M}?/gsu)!;
    if (characters.length > 1)
      return [characters.splice(0, characters.length >> 1), characters].forEach((half) => prove(half.join('')));
    if ([...text].length > 1) return [...text].forEach(prove);
    for (let length = 1; length <= LONGEST_CHARACTER && text !== '\ufffd' && text.isWellFormed(); length++)
      if (decode(unproven.subarray(0, length)) === text) return accept(text, length, true);
    throw unreadable();
  }

  function encode(text: string): Buffer {
    const encoded = charset.encode(text);
    if (!isUnicode && !survives(text, encoded)) throw unwritable(text);
    written.advance(text);
    return encoded;
  }

  function unwritable(text: string): SluiceError {
    const characters = [...text];
    const index = Math.max(
      0,
      characters.findIndex((character) => !survives(character)),
    );
    return cannotHold(encoding, characters[index], written.advance(characters.slice(0, index).join('')).place);
  }

  return {
    toUtf8(chunk, isLast) {
      const text = decoder.write(chunk) + ((isLast && decoder.end()) || '');
      unproven = Buffer.concat([unproven, chunk]);
      prove(text);
      if (isLast && unproven.length > 0) throw unreadable();
      return Buffer.from(text);
    },
    fromUtf8(bytes, endsWhole) {
      const encoded = variants ? variants.write(bytes.toString(), encode) : encode(bytes.toString());
      if (endsWhole) variants?.end(encoding);
      return encoded;
    },
  };
}

export function cannotHold(encoding: string, character: string, place?: { lineNumber: number }): SluiceError {
  return new SluiceError('ENCODING', `the file's encoding, ${encoding}, cannot hold ${quote(character)}`, place);
}

function utf16(bigEndian: boolean): Charset {
  const inOrder = (bytes: Buffer): Buffer => (bigEndian ? bytes.swap16() : bytes);
  return {
    encode: (text) => inOrder(Buffer.from(text, 'utf16le')),
    decoder() {
      let cut = NOTHING;
      return {
        write(chunk) {
          const bytes = Buffer.concat([cut, chunk]);
          let end = bytes.length & ~1;
          if (end > 0 && isHighSurrogate(bytes[bigEndian ? end - 2 : end - 1] << 8)) end -= 2;
          cut = bytes.subarray(end);
          return inOrder(bytes.subarray(0, end)).toString('utf16le');
        },
        end: () => '',
      };
    },
  };
}

const windows1252: Charset = {
  decoder: () => ({
    write: (bytes) =>
      bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => windows1252Character(byte.charCodeAt(0))),
    end: () => '',
  }),
  encode: (text) =>
    Buffer.from(
      text.replace(/[^\0-\xff]/g, (character) => String.fromCharCode(windows1252Byte(character) ?? 0)),
      'latin1',
    ),
};
