import type { Readable } from 'node:stream';
import { SluiceError } from '../core/error.js';
import { checkValue } from '../core/options.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { destroyAndWait } from './closing.js';
import { Ending } from './ending.js';
import { closeUnfed, feedSink, feedStream, type Sink } from './feed.js';
import { type Flow, handleFor } from './handle.js';
import { aSource, openReader, type Source } from './reader.js';
import { asNodeStream, checkStage, isReadable, type Stage, type StageFunction } from './stages.js';

export type { Flow, Stage, StageFunction };

type Items = AsyncIterableIterator<unknown>;

/** Connects a source and stages so that the whole always ends: an error, `abort` or `break` closes every part. */
export function flow<Item = unknown>(source: Source, ...stages: Stage[]): Flow<Item> {
  const ending = new Ending();
  const parts: unknown[] = stages;
  let items: Items | undefined;
  let connected = 0;
  try {
    // First, so that the source is closed and its errors are heard even if a stage is refused.
    items = read(source, ending);
    for (const index of parts.keys()) {
      parts[index] = asNodeStream(parts[index]);
      checkStage(parts[index], `stage ${index + 1}`, index === parts.length - 1);
    }
    for (; connected < parts.length; connected++) {
      items = connect(items!, parts[connected] as StageFunction | Sink, `stage ${connected + 1}`, ending);
    }
  } catch (error) {
    for (const part of parts.slice(connected)) closeUnfed(part, ending);
    ending.fail(error);
    if (error instanceof SluiceError && error.code === 'OPTION') throw error;
  }
  return handleFor(items as AsyncIterator<Item> | undefined, ending);
}

/** Returns what comes out of the stage, or nothing if it is a sink. */
function connect(items: Items, stage: StageFunction | Sink, name: string, ending: Ending): Items | undefined {
  if (typeof stage === 'function') {
    const output = callStage(stage, items, ending.signal, name);
    checkValue(`what ${name} returns`, output, aSource);
    return read(output, ending);
  }
  if (!isReadable(stage)) return void feedSink(items, stage, ending).then(ending.finish, ending.fail);
  const output = read(stage as unknown as Source, ending);
  feedStream(items, stage, ending).catch(ending.fail);
  return output;
}

function callStage(stage: StageFunction, items: Items, signal: AbortSignal, name: string): Source {
  try {
    return stage(items, { signal });
  } catch (cause) {
    // One of our plugins has taken the items for its arguments.
    if (!(cause instanceof SluiceError && cause.code === 'OPTION')) throw cause;
    throw new SluiceError('OPTION', `${name}: ${cause.reason}; if it is a plugin, call it, as in uppercase()`, {
      cause,
    });
  }
}

/** The items of a source, for as long as the flow lasts. */
function read(source: Source, ending: Ending): Items {
  const reader = openReader(source, ending.fail);
  ending.onEnd(() => reader.close());
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      try {
        // A source that never waits would starve the timer or the signal that is to abort it.
        const pause = yieldToEventLoop();
        if (pause) await pause;
        ending.signal.throwIfAborted();
        const result = await ending.wait(reader.next());
        closeContentsToo(result.value, ending);
        return result;
      } catch (error) {
        ending.fail(error);
        throw error;
      }
    },
    async return() {
      await reader.close();
      return { done: true, value: undefined };
    },
  };
}

/** A vinyl file's streamed contents may hold a socket or a descriptor, and be left in some stage's buffer. */
function closeContentsToo(item: unknown, ending: Ending): void {
  const { _isVinyl, contents } = (item ?? {}) as { _isVinyl?: boolean; contents?: Readable | null };
  if (!_isVinyl || !contents?.destroy) return;
  const forget = ending.onEnd(() => {
    // After a normal end they are the business of whoever took the file.
    if (!ending.isCutShort) return undefined;
    contents.on('error', () => {});
    return destroyAndWait(contents);
  });
  contents.once('close', forget);
}
