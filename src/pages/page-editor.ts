import { ByteSink } from '../convert/byte-sink.js';
import type { FileContext } from '../convert/converter.js';

/**
 * Encodes a page once and edits the bytes, from front to back. The original and the result lie in one block
 * of memory, where moving a stretch makes no object.
 */
export class PageEditor {
  /** The original with one character for each byte of its UTF-8, so that what is found in it is at a byte offset. */
  readonly view: string;
  readonly #sink: ByteSink;
  #copied = 0;

  constructor(html: string, allocate?: FileContext['allocate']) {
    this.#sink = new ByteSink(allocate);
    const size = this.#sink.text(html);
    this.view = size === html.length ? html : this.#sink.bytes.toString('latin1', 0, size);
  }

  /** Starts with the original. An edit may move it elsewhere. */
  get bytes(): Buffer {
    return this.#sink.bytes;
  }

  /** Keeps the original up to `end`, and returns that place in the result. */
  keep(end: number): number {
    const sink = this.#sink;
    sink.reserve(end - this.#copied);
    sink.bytes.copyWithin(sink.length, this.#copied, end);
    sink.length += end - this.#copied;
    this.#copied = end;
    return sink.length;
  }

  /** Takes text in the form of `view`. */
  replace(start: number, end: number, text: string): void {
    this.insert(this.keep(start), text);
    this.#copied = end;
  }

  /** Takes a place that `keep` gave, and text in the form of `view`. */
  insert(place: number, text: string): void {
    const sink = this.#sink;
    sink.reserve(text.length);
    const { bytes } = sink;
    if (place < sink.length) bytes.copyWithin(place + text.length, place, sink.length);
    for (let at = 0; at < text.length; at++) bytes[place + at] = text.charCodeAt(at);
    sink.length += text.length;
  }

  finish(): Buffer {
    const end = this.keep(this.view.length);
    return this.#sink.bytes.subarray(this.view.length, end);
  }
}

const NOT_ASCII = /[^\0-\x7f]/;

export const toView = (text: string): string => (NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text);
export const fromView = (view: string): string =>
  NOT_ASCII.test(view) ? Buffer.from(view, 'latin1').toString() : view;
