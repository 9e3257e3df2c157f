import { finished, type Writable } from 'node:stream';
import { SluiceError } from '../core/error.js';
import { closing, destroyAndWait } from './closing.js';
import type { Ending } from './ending.js';
import { has, isPromise, isStandardOutput } from './shapes.js';

/** Anything with `write` and `end`. It holds the flow back by returning a promise, or `false` and then emitting `'drain'`. */
export interface Sink {
  write(item: never): unknown;
  end(): unknown;
}

type Target = Sink & Partial<Pick<Writable, 'on' | 'once' | 'destroy' | 'destroyed' | 'writable' | 'writableFinished'>>;

/** Writes the items to a stream that has a reader, who hears of its failures, and ends it. */
export async function feedStream(items: AsyncIterable<unknown>, stream: Target, ending: Ending): Promise<void> {
  let hasEnded = false;
  ending.onEnd(() => (stream.destroy ? destroyAndWait(stream) : hasEnded || stream.end()));
  for await (const item of items) {
    // The stage after this one has all it wants.
    if (stream.destroyed) return;
    const held = write(item, stream, ending);
    if (held) await held;
  }
  hasEnded = true;
  await ending.wait(stream.end());
}

/** Writes the items to the last stage and ends it. Resolves when it has taken all. */
export async function feedSink(items: AsyncIterable<unknown>, sink: Target, ending: Ending): Promise<void> {
  if (isStandardOutput(sink)) return print(items, sink as Writable, ending);
  let hasEnded = false;
  const done = watch(sink, () => hasEnded, ending);
  ending.onEnd(() => {
    if (!sink.destroy) return hasEnded || sink.end();
    // After a normal end, a sink may still be sending what it has taken.
    return ending.isCutShort && !sink.writableFinished ? destroyAndWait(sink) : closing(sink);
  });
  await writeAll(items, sink, ending);
  hasEnded = true;
  const answer = sink.end();
  await ending.wait(done ?? answer);
}

/** For what was given as a stage but never fed, because the flow failed first. */
export function closeUnfed(stage: unknown, ending: Ending): void {
  const target = stage as Target & Partial<Writable>;
  // One that has ended may still be at work for another flow.
  if (typeof stage !== 'object' || stage === null || isStandardOutput(stage) || target.writableEnded) return;
  if (has(target, 'on')) target.on!('error', ending.fail);
  ending.onEnd(() => (target.destroy ? destroyAndWait(target) : target.end?.()));
}

async function print(items: AsyncIterable<unknown>, output: Writable, ending: Ending): Promise<void> {
  output.on('error', ending.fail);
  ending.onEnd(() => output.off('error', ending.fail));
  await writeAll(items, output, ending);
  await ending.wait(new Promise((resolve) => output.write('', resolve)));
}

/** Fails the flow if the sink fails, or closes before its time. For a stream, returns when it has finished. */
function watch(sink: Target, hasEnded: () => boolean, ending: Ending): Promise<void> | undefined {
  const closedEarly = (cause?: Error | null): void =>
    ending.fail(new SluiceError('IO', 'the sink closed before the end', { cause: cause ?? undefined }));
  if (!has(sink, 'on') || typeof sink.writable !== 'boolean') {
    sink.on?.('error', ending.fail);
    sink.on?.('close', () => hasEnded() || closedEarly());
    return undefined;
  }
  return new Promise((resolve) =>
    finished(sink as Writable, { readable: false }, (error) => {
      if (error && error.code !== 'ERR_STREAM_PREMATURE_CLOSE') ending.fail(error);
      else if (error || !hasEnded()) closedEarly(error);
      else resolve();
    }),
  );
}

async function writeAll(items: AsyncIterable<unknown>, sink: Target, ending: Ending): Promise<void> {
  for await (const item of items) {
    const held = write(item, sink, ending);
    if (held) await held;
  }
}

/** Returns a promise only if the sink holds the flow back. */
function write(item: unknown, sink: Target, ending: Ending): Promise<unknown> | undefined {
  if (item === null) throw new SluiceError('VALUE', 'a stage gave null, which a stream cannot carry');
  const answer = sink.write(item as never);
  if (answer === false && sink.once) return ending.wait(new Promise((resolve) => sink.once!('drain', resolve)));
  return isPromise(answer) ? ending.wait(answer) : undefined;
}
