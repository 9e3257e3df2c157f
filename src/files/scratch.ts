const BLOCK_SIZE = 1024 * 1024;

const spare: Scratch[] = [];

/**
 * Working memory that is used again and again. A new buffer for each small file would cost more than converting it:
 * the system has to supply its pages, and the collector to take them back.
 */
export class Scratch implements Disposable {
  used = 0;
  readonly #block = new ArrayBuffer(BLOCK_SIZE);

  static borrow(): Scratch {
    return spare.pop() ?? new Scratch();
  }

  readonly allocate = (size: number): Buffer => {
    if (this.used + size > BLOCK_SIZE) return Buffer.allocUnsafe(size);
    this.used += size;
    return Buffer.from(this.#block, this.used - size, size);
  };

  /** All that was allocated is then void. */
  clear(): void {
    this.used = 0;
  }

  [Symbol.dispose](): void {
    this.clear();
    spare.push(this);
  }
}
