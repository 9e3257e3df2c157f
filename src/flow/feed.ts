import { finished, type Writable } from 'node:stream';
import { SluiceError } from '../convert/error.js';
import type { Ending } from './ending.js';
import { closing } from './reader.js';

/** Anything with `write` and `end`. It holds the flow back by returning a promise, or `false` and then emitting `'drain'`. */
export interface Sink {
  write(item: never): unknown;
  end(): unknown;
}

type Target = Sink & Partial<Pick<Writable, 'on' | 'once' | 'destroy' | 'destroyed' | 'writable' | 'writableFinished'>>;

/** They belong to the process, and outlive any flow. */
export const isStandardOutput = (sink: unknown): boolean => {
  const { fd } = sink as { fd?: number };
  return (fd === 1 && sink === process.stdout) || (fd === 2 && sink === process.stderr);
};

/** For a stage that was never fed, because the flow failed first. */
export function closeAtEnd(sink: Target, ending: Ending): void {
  if (isStandardOutput(sink)) return;
  sink.on?.('error', ending.fail);
  ending.onEnd(() => (sink.destroy ? (sink.destroy(), closing(sink)) : sink.end()));
}

/** Writes the items to a sink and ends it. Resolves when the sink has taken all. */
export async function feed(
  items: AsyncIterable<unknown>,
  sink: Target,
  ending: Ending,
  isLast: boolean,
): Promise<void> {
  const isShared = isStandardOutput(sink);
  const isStream = typeof sink.on === 'function' && typeof sink.writable === 'boolean';
  let hasEnded = false;
  let done: Promise<void> | undefined;

  if (isShared) {
    sink.on!('error', ending.fail);
    ending.onEnd(() => (sink as Writable).off('error', ending.fail));
  } else if (isLast && isStream) {
    done = new Promise((resolve) =>
      finished(sink as Writable, { readable: false }, (error) => {
        if (error) ending.fail(explained(error));
        else if (hasEnded) resolve();
        else ending.fail(closedEarly());
      }),
    );
  } else if (isLast) {
    sink.on?.('error', ending.fail);
    sink.on?.('close', () => hasEnded || ending.fail(closedEarly()));
  }
  if (!isShared) {
    ending.onEnd(() => {
      if (!sink.destroy) return hasEnded || sink.end();
      // After a normal end, a sink may still be sending what it has taken.
      if (!isLast || (ending.isCutShort && !sink.writableFinished)) sink.destroy();
      return closing(sink);
    });
  }

  for await (const item of items) {
    if (item === null) throw new SluiceError('VALUE', 'a stage gave null, which a stream cannot carry');
    // The stage after this one has all it wants.
    if (sink.destroyed && !isLast) return;
    const answer = sink.write(item as never);
    if (answer === false && sink.once) await ending.wait(new Promise((resolve) => sink.once!('drain', resolve)));
    else if (typeof answer === 'object' && answer && 'then' in answer) await ending.wait(answer);
  }
  if (isShared) return ending.wait(new Promise((resolve) => (sink as Writable).write('', () => resolve())));
  hasEnded = true;
  const answer = sink.end();
  await ending.wait(done ?? answer);
}

function explained(error: NodeJS.ErrnoException): Error {
  return error.code === 'ERR_STREAM_PREMATURE_CLOSE' ? closedEarly(error) : error;
}

const closedEarly = (cause?: Error): SluiceError => new SluiceError('IO', 'the sink closed before the end', { cause });
