import { Duplex, Writable } from 'node:stream';
import type { ReadableWritablePair, WritableStream } from 'node:stream/web';
import { SluiceError } from '../convert/error.js';
import { breathe } from '../files/breathe.js';
import { Ending } from './ending.js';
import { closeAtEnd, feed, isStandardOutput, type Sink } from './feed.js';
import { closing, openReader, type Source } from './reader.js';

/** An async generator function. The signal is aborted when the flow ends, for waits of its own. */
// As a method, so that a function may declare what its items are.
export type StageFunction = { stage(items: AsyncIterable<unknown>, context: { signal: AbortSignal }): Source }['stage'];

/** By shape, because the DOM's types for web streams and Node's do not fit each other. */
interface WebSink {
  getWriter(): unknown;
}

/** Only the last stage may be a mere sink. */
export type Stage = StageFunction | Sink | WebSink | { readable: object; writable: WebSink };

/** Iterate over it for what the last stage gives, or just wait for its result. */
export interface Flow<Item = unknown> extends AsyncIterable<Item> {
  /** Settles once every stage is closed; rejects with the first error. Drains the flow if nobody iterates. */
  result(): Promise<void>;
  abort(reason?: unknown): void;
}

/** Connects a source and stages so that the whole always ends: an error, `abort` or `break` closes every part. */
export function flow<Item = unknown>(source: Source, ...stages: Stage[]): Flow<Item> {
  const ending = new Ending();
  let items: AsyncIterableIterator<unknown> | undefined;
  let unconnected: unknown[] = [];
  try {
    const parts = stages.map((stage, index) => checked(asNodeStream(stage), index, index === stages.length - 1));
    unconnected = parts;
    items = read(source, ending);
    for (const [index, part] of parts.entries()) {
      unconnected = parts.slice(index + 1);
      items = connect(items!, part, ending);
    }
  } catch (error) {
    for (const part of unconnected) if (typeof part === 'object') closeAtEnd(part as Sink, ending);
    ending.fail(error);
    if (error instanceof SluiceError && error.code === 'OPTION') throw error;
  }
  return handleFor(items as AsyncIterator<Item> | undefined, ending);
}

/** Returns what comes out of the stage, or nothing if it is a sink. */
function connect(
  items: AsyncIterable<unknown>,
  stage: StageFunction | Sink,
  ending: Ending,
): AsyncIterableIterator<unknown> | undefined {
  if (typeof stage === 'function') return read(stage(items, { signal: ending.signal }), ending);
  if (!isReadable(stage)) return void feed(items, stage, ending, true).then(ending.finish, ending.fail);
  const output = read(stage as unknown as Source, ending);
  feed(items, stage, ending, false).catch(ending.fail);
  return output;
}

function read(source: Source, ending: Ending): AsyncIterableIterator<unknown> {
  const reader = openReader(source, ending.fail);
  ending.onEnd(() => reader.close());
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      try {
        // A source that never waits would starve the timer or the signal that is to abort it.
        const pause = breathe();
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
  const { _isVinyl, contents } = (item ?? {}) as { _isVinyl?: boolean; contents?: Partial<Duplex> | null };
  if (!_isVinyl || !contents?.destroy) return;
  // After a normal end they are the business of whoever took the file.
  const forget = ending.onEnd(
    () => ending.isCutShort && closing(contents.on!('error', () => {}).destroy() ?? contents),
  );
  contents.once!('close', forget);
}

function handleFor<Item>(items: AsyncIterator<Item> | undefined, ending: Ending): Flow<Item> {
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

function asNodeStream(stage: Stage): unknown {
  if (typeof stage !== 'object' || stage === null) return stage;
  if ('getWriter' in stage) return Writable.fromWeb(stage as WritableStream, { objectMode: true });
  return 'readable' in stage && typeof stage.readable === 'object'
    ? Duplex.fromWeb(stage as ReadableWritablePair, { objectMode: true })
    : stage;
}

function isReadable(stage: object): boolean {
  const { pipe, readable, writable } = stage as Partial<Duplex>;
  // A child process's stdin is a duplex stream with no side to read.
  if (readable === false && writable) return false;
  return (
    typeof pipe === 'function' && readable !== undefined && (readable || 'read' in stage) && !isStandardOutput(stage)
  );
}

function checked(stage: unknown, index: number, isLast: boolean): StageFunction | Sink {
  const { write, end, writableEnded } = (stage ?? {}) as Partial<Record<string, unknown>>;
  if (writableEnded) throw new SluiceError('OPTION', `stage ${index + 1} has ended already; a stream serves one flow`);
  const isSink = typeof write === 'function' && typeof end === 'function';
  if (typeof stage === 'function' || (isSink && (isLast || isReadable(stage!)))) return stage as Sink;
  const expected = isLast ? 'have write and end' : 'be a stream that can be written and read';
  throw new SluiceError('OPTION', `stage ${index + 1} must ${expected}, or be an async generator function`);
}
