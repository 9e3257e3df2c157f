import { ByteSink } from '../byte-sink.js';
import type { FileContext } from '../converter.js';
import { SluiceError } from '../error.js';
import { isHighSurrogate } from './utf8.js';

/** Gathers text as UTF-8, and refuses half a character where Node would write U+FFFD. */
export class TextSink {
  /** Whether any text so far took more than a byte for a character. */
  wroteNonAscii = false;
  readonly #bytes: ByteSink;
  #text = '';

  /** With `latin1`, each character of the text stands for one byte. */
  constructor(
    private readonly encoding: 'utf8' | 'latin1' = 'utf8',
    allocate?: FileContext['allocate'],
  ) {
    this.#bytes = new ByteSink(allocate);
  }

  write(text: string): void {
    this.#text += text;
  }

  byte(value: number): void {
    this.#encode(this.#text.length);
    this.#bytes.byte(value);
  }

  append(bytes: Buffer): void {
    this.#encode(this.#text.length);
    this.#bytes.append(bytes);
  }

  /** Lends the bytes so far. Until the last call, the first half of a pair waits for its second. */
  take(isLast: boolean): Buffer {
    const { length } = this.#text;
    this.#encode(!isLast && isHighSurrogate(this.#text.charCodeAt(length - 1)) ? length - 1 : length);
    return this.#bytes.take();
  }

  #encode(end: number): void {
    const text = this.#text.slice(0, end);
    this.#text = this.#text.slice(end);
    if (this.#bytes.text(text, this.encoding) === text.length) return;
    this.wroteNonAscii = true;
    if (text.isWellFormed()) return;
    const reason = 'the result holds half a character, which no encoding can write';
    throw new SluiceError('ENCODING', `${reason}; a pattern needs the u flag to keep such characters whole`);
  }
}
