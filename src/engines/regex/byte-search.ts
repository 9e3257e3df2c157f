import { Position } from '../../core/text/position.js';
import { untracked } from '../../core/untracked.js';
import { loadWasm } from '../../core/wasm.js';

// Buffer's own indexOf stops at each occurrence of the first byte, which makes a word of common letters cost five
// times as much as reading the file.

/** The kernel's memory holds the literal, and from here on the text. */
const TEXT = 256;
const LONGEST_TEXT = 124 * 1024;
const FOLD = 0x20;

interface Exports {
  find: (at: number, end: number, length: number, fold: number) => number;
  countLineEnds: (at: number, end: number) => number;
}

let kernel: (Exports & { bytes: Buffer }) | null | undefined;

/** Puts a text into the kernel's memory, in place of the one before. Nothing if there is no kernel or no room. */
function kernelWith(text: Buffer): typeof kernel {
  if (kernel === undefined) {
    const wasm = untracked(() => loadWasm<Exports>('byte-search'));
    kernel = wasm ? { ...wasm, bytes: Buffer.from(wasm.memory.buffer) } : null;
  }
  if (text.length > LONGEST_TEXT) return undefined;
  kernel?.bytes.set(text, TEXT);
  return kernel;
}

/** Text to look for in UTF-8. */
export class Literal {
  readonly #bytes: Buffer;
  readonly #fold: number;

  /** Only ASCII can ignore case. */
  constructor(
    readonly text: string,
    readonly ignoresCase: boolean,
  ) {
    this.#fold = ignoresCase ? FOLD : 0;
    this.#bytes = Buffer.from(text).subarray(0, TEXT);
    for (const [index, byte] of this.#bytes.entries()) this.#bytes[index] = byte | this.#fold;
  }

  /**
   * Returns a function that gives the next offset at which the literal may stand, or -1. It misses none.
   * It is valid until this module is used again.
   */
  searchIn(chunk: Buffer): (from: number) => number {
    const { length } = this.#bytes;
    const kernel = kernelWith(chunk);
    if (!kernel) return (from) => (this.ignoresCase ? from : chunk.indexOf(this.#bytes, from));
    kernel.bytes.set(this.#bytes);
    return (from) => Math.max(kernel.find(TEXT + from, TEXT + chunk.length - length, length, this.#fold) - TEXT, -1);
  }
}

/** As `Position` counts them. */
export function countLineEnds(bytes: Buffer): number {
  const kernel = kernelWith(bytes);
  if (!kernel) return new Position().advance(bytes.toString('latin1')).place.lineNumber - 1;
  const end = TEXT + bytes.length;
  kernel.bytes.fill(0, end, end + 32);
  return kernel.countLineEnds(TEXT, end);
}
