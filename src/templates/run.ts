import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Template } from 'liquidjs';
import { chunksOf, type Output } from '../convert/converter.js';
import { SluiceError } from '../convert/error.js';
import { type Machine, type Outcome, PAUSE } from './machine.js';
import { type Job, Rendering } from './rendering.js';

/** A source that is always ready would otherwise keep timers and I/O from ever running. */
const MOST_WAITS_IN_A_TURN = 4096;

/** Renders a template. One that never waits and has little to say gives its bytes at once. */
export function run(load: () => Template[], job: Job): Output {
  try {
    const rendering = new Rendering(load(), job);
    const stop = rendering.machine.run();
    if (stop !== undefined) return chunks(rendering, stop, job);
    void job.own.close();
    return rendering.take(true);
  } catch (error) {
    void job.own.close();
    void job.shared?.close();
    throw error;
  }
}

function chunks(rendering: Rendering, first: ReturnType<Machine['run']>, { own, shared }: Job): AsyncIterable<Buffer> {
  let outcome: Outcome | undefined;
  let wake = (): void => {};
  let isTurnPending = false;
  let hasTurnPassed = false;

  /** Output goes out when a wait outlasts a turn of the event loop, so quick items share a chunk. */
  function watchForTurn(): void {
    if (isTurnPending) return;
    isTurnPending = true;
    setImmediate(() => {
      [isTurnPending, hasTurnPassed] = [false, true];
      wake();
    });
  }

  function begin(stop: typeof first): typeof first {
    outcome = stop === PAUSE ? { value: undefined } : undefined;
    if (stop === undefined || stop === PAUSE) return stop;
    const settle = (how: Outcome): void => ((outcome = how), wake());
    Promise.resolve(stop)
      .then((value) => settle({ value: rendering.admit(value) }))
      .catch((error: unknown) => settle({ error }));
    return stop;
  }

  async function* generate(): AsyncGenerator<Buffer> {
    let isComplete = false;
    for (const sources of [own, shared]) sources?.listeners.add(watchForTurn);
    try {
      for (let stop = first, waits = 1; stop !== undefined; stop = begin(rendering.machine.run(outcome)), waits++) {
        if (stop === PAUSE) yield* chunksOf(rendering.take());
        if (waits % MOST_WAITS_IN_A_TURN === 0) await nextTurn();
        watchForTurn();
        // The failure of the awaited source comes first, since it gets the place of its tag.
        while (!outcome || (hasTurnPassed && 'value' in outcome)) {
          if (hasTurnPassed) {
            hasTurnPassed = false;
            if (own.isClosed) throw new SluiceError('IO', 'the reader has left');
            const failure = own.failure ?? shared?.failure;
            if (failure) throw failure.error;
            yield* chunksOf(rendering.take());
          } else await new Promise<void>((resolve) => (wake = resolve));
        }
      }
      const failure = own.failure ?? shared?.failure;
      if (failure) throw failure.error;
      isComplete = true;
      yield* chunksOf(rendering.take(true));
    } finally {
      for (const sources of [own, shared]) sources?.listeners.delete(watchForTurn);
      await Promise.all([own.close(), isComplete || shared?.close()]);
    }
  }

  // Now, so that a rejection is handled even if the reader is slow to start.
  begin(first);
  return generate();
}
