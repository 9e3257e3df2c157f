import { SluiceError } from '../core/error.js';
import type { Ending } from './ending.js';

/** Iterate over it for what the last stage gives, or just wait for its result. */
export interface Flow<Item = unknown> extends AsyncIterable<Item> {
  /** Settles once every stage is closed; rejects with the first error. Drains the flow if nobody iterates. */
  result(): Promise<void>;
  abort(reason?: unknown): void;
}

/** A flow that ends in a sink has no `items`. */
export function handleFor<Item>(items: AsyncIterator<Item> | undefined, ending: Ending): Flow<Item> {
  let consumer: 'none' | 'iterating' | 'draining' = 'none';

  async function next(): Promise<IteratorResult<Item>> {
    const result = await items?.next().catch(() => undefined);
    if (result && !result.done) return result;
    if (result) ending.finish();
    await ending.result;
    return { done: true, value: undefined };
  }

  async function drain(): Promise<void> {
    if (consumer !== 'none') return;
    consumer = 'draining';
    while (!(await next()).done);
  }

  return {
    [Symbol.asyncIterator]() {
      if (consumer !== 'none') {
        const why =
          consumer === 'draining' ? 'result() is draining it; start iterating before the next turn' : 'it has a reader';
        throw new SluiceError('OPTION', `this flow cannot be iterated: ${why}`);
      }
      consumer = 'iterating';
      return {
        next,
        async return() {
          ending.leave();
          await ending.result;
          return { done: true, value: undefined };
        },
      };
    },
    result() {
      setImmediate(() => void drain().catch(() => {}));
      return ending.result;
    },
    abort: (reason) => ending.fail(AbortSignal.abort(reason).reason),
  };
}
