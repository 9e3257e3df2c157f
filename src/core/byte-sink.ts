import { NOTHING } from './converter.js';

const allocateFresh = (size: number): Buffer => Buffer.allocUnsafe(size);

/** Output under construction. One block of memory grows to fit and is then used again and again. */
export class ByteSink {
  /** Writers of single bytes call `reserve`, fill this from `length` on, and move `length`. */
  bytes: Buffer = NOTHING;
  length = 0;

  constructor(private readonly allocate: (size: number) => Buffer = allocateFresh) {}

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = this.allocate(Math.max(this.length + count, this.bytes.length * 2));
    if (this.length > 0) this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  append(source: Buffer): void {
    this.reserve(source.length);
    this.bytes.set(source, this.length);
    this.length += source.length;
  }

  /** Returns how many bytes the text took. */
  text(text: string, encoding: 'utf8' | 'latin1' = 'utf8'): number {
    if (text === '') return 0;
    // Measuring costs a pass over the text, which pays only when the worst case would waste real memory.
    const worstCase = encoding === 'utf8' ? text.length * 3 : text.length;
    this.reserve(worstCase > 1 << 22 ? Buffer.byteLength(text, encoding) : worstCase);
    const written = this.bytes.write(text, this.length, encoding);
    this.length += written;
    return written;
  }

  /** Lends what was written, and starts over. */
  take(): Buffer {
    if (this.length === 0) return NOTHING;
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }
}
