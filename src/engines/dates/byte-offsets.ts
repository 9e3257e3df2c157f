import { isAscii } from 'node:buffer';
import type { Splicer } from '../../core/text/splicer.js';
import { sequenceLength } from '../../core/text/utf8.js';

/** Tells where places in decoded text lie in the bytes that a splicer holds. It only moves forward. */
export class ByteOffsets {
  #units = 0;
  #bytes = 0;
  /** From this byte on, all so far is ASCII. */
  #asciiFrom = 0;

  constructor(private readonly splicer: Splicer) {}

  /** Hears of each chunk that the splicer has got. */
  add(chunk: Buffer): void {
    if (!isAscii(chunk)) this.#asciiFrom = this.splicer.end;
  }

  /** Both offsets count from the start of the input. */
  of(units: number): number {
    const { bytes, start } = this.splicer;
    const asciiFrom = this.#asciiFrom - start;
    let at = this.#bytes - start;
    let left = units - this.#units;
    for (; left > 0 && at < asciiFrom; left--) {
      if (bytes[at++] < 0x80) continue;
      const more = sequenceLength(bytes, at - 1) - 1;
      // Old bytes may lie behind the last chunk, and must not complete a stray.
      if (more < 0 || at + more > asciiFrom) continue;
      at += more;
      if (more === 3) left--;
    }
    // A place inside a surrogate pair counts as its end.
    this.#units = units - Math.min(left, 0);
    return (this.#bytes = start + at + Math.max(left, 0));
  }
}
