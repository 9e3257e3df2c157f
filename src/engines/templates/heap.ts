import { getHeapStatistics } from 'node:v8';
import { SluiceError } from '../../core/error.js';

const MEBIBYTE = 1024 ** 2;

/** V8 collects garbage before half of the free heap is used, so garbage alone does not get this far. */
const SHARE_OF_FREE_HEAP = 0.7;

/** So that the garbage of earlier work does not fail a template that needs little. */
const LEAST_FREE_HEAP = 64 * MEBIBYTE;

/** Many values can each be within the limits and together fill the heap, and V8 then ends the process. */
export class HeapGuard {
  #ceiling?: number;

  check(): void {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    this.#ceiling ??= used + Math.max(Math.min(limit, oldSpaceLimit()) - used, LEAST_FREE_HEAP) * SHARE_OF_FREE_HEAP;
    if (used > this.#ceiling) throw new SluiceError('LIMIT', 'the template needs more memory than Node allows');
  }
}

/** V8 reports its limit with the young generation's share, which can be most of a heap that was made small. */
function oldSpaceLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const given = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return Number(given) * MEBIBYTE || Infinity;
}
