import { decline } from './decline.js';

const LEAST_STEPS = 1_000_000;
const STEPS_PER_BYTE = 4;
const STEPS_BETWEEN_CHECKS = 200_000;
/** The share of the heap that values may fill. A full heap would end the process. */
const HEAP_SHARE = 0.7;

/** Work out of all proportion to its record goes to real jq, which has limits and can be stopped. */
export class Budget {
  #left = 0;
  #nextCheck = 0;

  reset(recordSize: number): void {
    this.#left = LEAST_STEPS + recordSize * STEPS_PER_BYTE;
    this.#nextCheck = this.#left - STEPS_BETWEEN_CHECKS;
  }

  spend(steps: number): void {
    if ((this.#left -= steps) < this.#nextCheck) this.#check();
  }

  #check(): void {
    const heap = process.getBuiltinModule('node:v8').getHeapStatistics();
    if (this.#left < 0 || heap.used_heap_size > heap.heap_size_limit * HEAP_SHARE) decline();
    this.#nextCheck = this.#left - STEPS_BETWEEN_CHECKS;
  }
}
