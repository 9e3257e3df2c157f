import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Template } from 'liquidjs';
import { chunksOf, type Output } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import { Alarm } from './alarm.js';
import type { Work } from './liquid.js';
import { type Outcome, PAUSE, type Stop } from './machine.js';
import { Renderer, type RenderJob } from './renderer.js';

/** A source that is always ready would otherwise keep timers and I/O from ever running. */
const MOST_WAITS_IN_A_TURN = 4096;

/** Renders a template. One that never waits and has little to say gives its bytes at once. */
export function run(load: () => Work<Template[]>, job: RenderJob): Output {
  try {
    const rendering = new Renderer(load(), job);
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

/** The rest of a render that has stopped. Output goes out when a wait outlasts a turn, so quick items share a chunk. */
function chunks(rendering: Renderer, first: Stop, { own, shared, file }: RenderJob): AsyncIterable<Buffer> {
  const alarm = new Alarm();
  let outcome: Outcome | undefined;

  function beginWait(stop: Stop | undefined): void {
    outcome = stop === PAUSE ? { value: undefined } : undefined;
    if (stop === undefined || stop === PAUSE) return;
    Promise.resolve(stop)
      .then((value) => endWait({ value: rendering.admit(value) }))
      .catch((error: unknown) => endWait({ error }));
  }

  function endWait(how: Outcome): void {
    outcome = how;
    alarm.wake();
  }

  function throwIfFailed(): void {
    const failure = own.failure ?? shared?.failure;
    if (failure) throw failure.error;
  }

  async function* generate(): AsyncGenerator<Buffer> {
    let isComplete = false;
    for (const sources of [own, shared]) sources?.listeners.add(alarm.set);
    file.reader?.signal.addEventListener('abort', alarm.set);
    try {
      for (let stop: Stop | undefined = first, waits = 1; stop !== undefined; waits++) {
        if (stop === PAUSE) yield* chunksOf(rendering.take());
        if (waits % MOST_WAITS_IN_A_TURN === 0) await nextTurn();
        alarm.set();
        // The failure of the awaited source comes first, since it gets the place of its tag.
        while (!outcome || (alarm.hasRung && 'value' in outcome)) {
          if (alarm.hasRung) {
            alarm.hasRung = false;
            if (own.isClosed || file.reader?.signal.aborted) throw new SluiceError('IO', 'the reader has left');
            throwIfFailed();
            yield* chunksOf(rendering.take());
          } else await alarm.sleep();
        }
        stop = rendering.machine.run(outcome);
        beginWait(stop);
      }
      throwIfFailed();
      isComplete = true;
      yield* chunksOf(rendering.take(true));
    } finally {
      for (const sources of [own, shared]) sources?.listeners.delete(alarm.set);
      file.reader?.signal.removeEventListener('abort', alarm.set);
      await Promise.all([own.close(), isComplete || shared?.close()]);
    }
  }

  // Now, so that a rejection is handled even if the reader is slow to start.
  beginWait(first);
  return generate();
}
