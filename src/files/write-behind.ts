import fs from 'node:fs';
import { ByteSink } from '../convert/byte-sink.js';
import type { Sink } from '../convert/converter.js';
import { writeAll } from './pump.js';

const BLOCK_SIZE = 1024 * 1024;

/** Writes one block on another thread while the next is being filled: for a fast converter, writing is half the work. */
export class WriteBehind implements Sink {
  #filling = new ByteSink();
  #leaving = new ByteSink();
  #left?: Promise<void>;

  constructor(
    private readonly fd: number,
    private readonly fail: (error: unknown) => void,
  ) {}

  write(chunk: Buffer): Promise<void> | void {
    this.#filling.append(chunk);
    if (this.#filling.length >= BLOCK_SIZE) return this.#send();
  }

  async drain(): Promise<void> {
    await this.#left;
    this.#writeNow(this.#filling.take());
  }

  async #send(): Promise<void> {
    await this.#left;
    [this.#filling, this.#leaving] = [this.#leaving, this.#filling];
    const block = this.#leaving.take();
    this.#left = new Promise((resolve) =>
      fs.write(this.fd, block, (error, count) => resolve(error ? this.fail(error) : this.#writeNow(block.subarray(count)))),
    );
  }

  #writeNow(bytes: Buffer): void {
    try {
      writeAll(this.fd, bytes);
    } catch (error) {
      this.fail(error);
    }
  }
}
