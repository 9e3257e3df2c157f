import { ByteSink } from '../../core/byte-sink.js';
import type { FileContext } from '../../core/converter.js';

/**
 * Encodes a page once and edits the bytes, from front to back. The original and the result lie in one block
 * of memory, where moving a stretch makes no object.
 */
export class PageEditor {
  /** The original with one character for each byte of its UTF-8, so that what is found in it is at a byte offset. */
  readonly view: string;
  /** Its bytes start with the original, and offsets into them stay valid. */
  readonly result: ByteSink;
  #copied = 0;

  constructor(html: string, allocate?: FileContext['allocate']) {
    this.result = new ByteSink(allocate);
    const size = this.result.text(html);
    this.view = size === html.length ? html : this.result.bytes.toString('latin1', 0, size);
  }

  text(start: number, end: number): string {
    return this.result.bytes.toString('utf8', start, end);
  }

  /** Keeps the original up to `end`, and returns that place in the result. */
  keep(end: number): number {
    const { result } = this;
    result.reserve(end - this.#copied);
    result.bytes.copyWithin(result.length, this.#copied, end);
    result.length += end - this.#copied;
    this.#copied = end;
    return result.length;
  }

  /** Takes text in the form of `view`. */
  replace(start: number, end: number, text: string): void {
    this.keep(start);
    this.append(text);
    this.#copied = end;
  }

  /** Takes text in the form of `view`. */
  append(text: string): void {
    const { result } = this;
    result.reserve(text.length);
    for (let at = 0; at < text.length; at++) result.bytes[result.length++] = text.charCodeAt(at);
  }

  finish(): Buffer {
    const end = this.keep(this.view.length);
    return this.result.bytes.subarray(this.view.length, end);
  }
}
