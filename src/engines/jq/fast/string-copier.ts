import type { ByteSink } from '../../../core/byte-sink.js';
import { sequenceLength } from '../../../core/text/utf8.js';

const [BACKSLASH, SLASH, U, DELETE] = Buffer.from('\\/u\x7f');

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Copies JSON strings from the input to the output, if they are spelled as jq spells them. */
export class StringCopier {
  #source: Buffer = Buffer.alloc(0);
  #target = this.#source;
  #from = viewOf(this.#source);
  #to = this.#from;

  /** Returns false, with nothing written, at `\/`, `\u`, a DEL or a byte that is not UTF-8. */
  copy(source: Buffer, start: number, end: number, sink: ByteSink): boolean {
    sink.reserve(end - start);
    const target = sink.bytes;
    if (source !== this.#source) this.#from = viewOf((this.#source = source));
    if (target !== this.#target) this.#to = viewOf((this.#target = target));
    const from = this.#from;
    const to = this.#to;
    const shift = sink.length - start;

    for (let at = start; at < end;) {
      // Four bytes at a time, up to a backslash, or a DEL and above. Those set the top bit of a byte.
      for (; at + 4 <= end; at += 4) {
        const word = from.getInt32(at, true);
        if ((word | (word + 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & 0x80808080) break;
        to.setInt32(at + shift, word, true);
      }
      if (at === end) break;
      const byte = source[at];
      let length = byte > DELETE ? sequenceLength(source, at) : byte === BACKSLASH ? 2 : 1;
      if (length === 0 || byte === DELETE) return false;
      if (byte === BACKSLASH && (source[at + 1] === SLASH || source[at + 1] === U)) return false;
      for (; length > 0; length--, at++) target[at + shift] = source[at];
    }
    sink.length = end + shift;
    return true;
  }
}
