import { isHighSurrogate, isLowSurrogate } from '../../core/text/utf8.js';

/** The characters that some part of a pattern cannot get past. */
export class Barriers {
  readonly #passes: RegExp;
  /** By UTF-16 unit: 1 a barrier, 2 none, 0 not yet asked. */
  readonly #known = new Uint8Array(0x10000);

  /** `passes` matches any one character that is no barrier. */
  constructor(passes: string, flags: string) {
    this.#passes = new RegExp(passes, flags.replace(/[^isuv]/g, ''));
  }

  /** The index of the first barrier from `from` on, or -1. */
  first(text: string, from: number): number {
    for (let at = from; at < text.length; at++) if (this.has(text.charCodeAt(at))) return at;
    return -1;
  }

  /** The index of the last barrier from `from` up to but not including `to`, or -1. */
  last(text: string, from: number, to: number): number {
    for (let at = to - 1; at >= from; at--) if (this.has(text.charCodeAt(at))) return at;
    return -1;
  }

  has(unit: number): boolean {
    return (this.#known[unit] ||= this.#ask(unit)) === 1;
  }

  #ask(unit: number): number {
    return isHighSurrogate(unit) || isLowSurrogate(unit) || this.#passes.test(String.fromCharCode(unit)) ? 2 : 1;
  }
}
