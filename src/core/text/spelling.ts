import { isAscii, isUtf8 } from 'node:buffer';
import { SluiceError } from '../error.js';
import { cannotHold } from './codecs.js';
import { ErrorInText } from './position.js';
import { decode, sequenceLength } from './utf8.js';
import { windows1252Byte } from './windows-1252.js';

export type Fallback = 'UTF-8' | 'Windows-1252';

/**
 * Chooses the encoding of new non-ASCII text in a file that does not state its own: the one seen last, or UTF-8.
 * It must hear about the file's bytes in the order of the output, which keeps the choice independent of chunks.
 */
export class Spelling {
  #seen?: Fallback;
  #atRisk?: Fallback;

  /** A `stated` encoding reaches the engines as UTF-8, which leaves nothing to choose. */
  constructor(readonly stated: boolean) {}

  saw(encoding: Fallback): void {
    if (this.stated) return;
    if (this.#atRisk && this.#atRisk !== encoding) {
      const reason = `new text was written as ${this.#atRisk}, but later bytes are ${encoding}`;
      throw new SluiceError('ENCODING', `${reason}; set encoding to say which the file is`);
    }
    // Valid UTF-8 is no accident, so it settles the matter. A stray byte may well be one.
    if (encoding === 'UTF-8') this.#atRisk = undefined;
    this.#seen = encoding;
  }

  /** `saw` for each non-ASCII character of some whole characters. Throws an `ErrorInText`. */
  sawBytes(bytes: Buffer): void {
    if (this.stated || isAscii(bytes)) return;
    if (this.#atRisk !== 'Windows-1252' && isUtf8(bytes)) return this.saw('UTF-8');
    let at = 0;
    try {
      while (at < bytes.length) {
        const length = sequenceLength(bytes, at);
        if (length !== 1) this.saw(length > 1 ? 'UTF-8' : 'Windows-1252');
        at += length || 1;
      }
    } catch (error) {
      throw new ErrorInText(error as SluiceError, decode(bytes.subarray(0, at)));
    }
  }

  /** Later bytes may yet show that new text was given the wrong encoding. */
  get isAtRisk(): boolean {
    return this.#atRisk !== undefined;
  }

  choose(): Fallback {
    const choice = this.#seen ?? 'UTF-8';
    if (this.#seen !== 'UTF-8') this.#atRisk = choice;
    return choice;
  }

  /** The bytes for new text that holds something other than ASCII. */
  encode(text: string): Buffer {
    return this.choose() === 'UTF-8' ? Buffer.from(text) : Buffer.from([...text].map(strayFor));
  }
}

export function strayFor(character: string): number {
  const byte = windows1252Byte(character);
  if (byte === undefined) throw cannotHold('Windows-1252', character);
  return byte;
}
