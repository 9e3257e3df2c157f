import { setImmediate as nextTurn } from 'node:timers/promises';
import { interruptible } from '../../core/interruptible.js';
import { isPromise } from '../../flow/shapes.js';
import { HeapGuard } from './heap.js';
import { isGenerator, type Work } from './liquid.js';

export type Outcome = { value: unknown } | { error: unknown };

/** Work yields this to let its output go out. */
export const PAUSE = Symbol('pause');

export type Stop = PromiseLike<unknown> | typeof PAUSE;

/** Work yields this for a call that cannot pause and may take long. Ctrl-C and SIGTERM can break into it. */
export class LongCall {
  constructor(readonly call: () => unknown) {}
}

/** How long a render may keep signals and timers from being heard. */
const LONGEST_TURN_MS = 50;

/** Most steps take less time than a look at the clock. */
const STEPS_PER_CLOCK_CHECK = 256;

/**
 * Runs liquidjs's generators. Its own runner makes a promise for each and cannot be held up; this one waits only for
 * real promises, and keeps its own stack, so that a deep template does not overflow the real one.
 */
export class Machine {
  readonly #stack: Work<unknown>[];
  readonly #heap = new HeapGuard();
  #steps = 0;
  #longCalls = 0;
  #turnEnds = Date.now() + LONGEST_TURN_MS;

  constructor(work: Work<unknown>) {
    this.#stack = [work];
  }

  get current(): Work<unknown> | undefined {
    return this.#stack.at(-1);
  }

  /** Work that may have taken long in one step asks this, and then gives way. */
  get isOverdue(): boolean {
    return Date.now() > this.#turnEnds;
  }

  /** Lets the event loop turn. */
  *giveWay(): Work {
    this.#heap.check();
    yield nextTurn();
    this.#turnEnds = Date.now() + LONGEST_TURN_MS;
  }

  /** Goes on with the outcome of the last wait. Returns what it stopped for, or nothing once the work is done. */
  run(outcome: Outcome = { value: undefined }): Stop | undefined {
    if (this.#longCalls === 0) return this.#run(outcome);
    let stop: Stop | undefined;
    interruptible(() => void (stop = this.#run(outcome)));
    return stop;
  }

  #run(outcome: Outcome): Stop | undefined {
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
      if (value instanceof LongCall) value = this.#callInterruptibly(value);
      if (isGenerator(value)) stack.push(value);
      else if (typeof value === 'object' && isPromise(value)) return value;
      if (++this.#steps % STEPS_PER_CLOCK_CHECK === 0 && stack.length > 0 && this.isOverdue) {
        stack.push(this.#giveWayWith(isGenerator(value) ? undefined : value));
      }
    }
    if (hasFailed) throw value;
    return undefined;
  }

  /** Gives way between two steps, and hands the result of the first to the second. */
  *#giveWayWith(result: unknown): Work<unknown> {
    yield* this.giveWay();
    return result;
  }

  *#callInterruptibly({ call }: LongCall): Work<unknown> {
    // Signals that have come must be heard first, and one immediate may run before the event loop looks for them.
    yield* this.giveWay();
    yield* this.giveWay();
    this.#longCalls++;
    try {
      // A stop, so that the call is in the next `run`.
      yield Promise.resolve();
      return yield call();
    } finally {
      this.#longCalls--;
    }
  }
}
