import { isPromise } from '../../flow/shapes.js';
import { isGenerator, type Work } from './liquid.js';

export type Outcome = { value: unknown } | { error: unknown };

/** Work yields this to let its output go out. */
export const PAUSE = Symbol('pause');

export type Stop = PromiseLike<unknown> | typeof PAUSE;

/**
 * Runs liquidjs's generators. Its own runner makes a promise for each and cannot be held up; this one waits only for
 * real promises, and keeps its own stack, so that a deep template does not overflow the real one.
 */
export class Machine {
  readonly #stack: Work<unknown>[];

  constructor(work: Work<unknown>) {
    this.#stack = [work];
  }

  get current(): Work<unknown> | undefined {
    return this.#stack.at(-1);
  }

  /** Goes on with the outcome of the last wait. Returns what it stopped for, or nothing once the work is done. */
  run(outcome: Outcome = { value: undefined }): Stop | undefined {
    const stack = this.#stack;
    let hasFailed = 'error' in outcome;
    let value = 'error' in outcome ? outcome.error : outcome.value;
    while (stack.length > 0) {
      const work = stack[stack.length - 1];
      try {
        const step: IteratorResult<unknown, unknown> = hasFailed ? work.throw(value) : work.next(value);
        hasFailed = false;
        value = step.value;
        if (step.done) stack.pop();
      } catch (error) {
        hasFailed = true;
        value = error;
        stack.pop();
        continue;
      }
      if (value === PAUSE) return value;
      if (typeof value !== 'object') continue;
      if (isGenerator(value)) stack.push(value);
      else if (isPromise(value)) return value;
    }
    if (hasFailed) throw value;
    return undefined;
  }
}
