import { Readable } from 'node:stream';
import { SluiceError } from '../core/error.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { openReader, type Source } from './reader.js';

/** An object stream of a source's items. It reads nothing ahead, and closes the source when it stops or fails. */
export function from(source: Source): Readable {
  // A failure waits for the first read: a stream that nobody listens to yet would take the process down.
  let isRead = false;
  const fail = (error: unknown): void =>
    void stream.destroy((error ?? new SluiceError('VALUE', 'the source failed')) as Error);
  const reader = openReader(source, (error) => isRead && fail(error));
  const stream: Readable = new Readable({
    objectMode: true,
    highWaterMark: 0,
    read() {
      isRead = true;
      // A source that never waits would starve the timer or the signal that is to stop it.
      (yieldToEventLoop()?.then(() => reader.next()) ?? reader.next()).then(({ done, value }) => {
        if (!done && value === null)
          fail(new SluiceError('VALUE', 'the source gave null, which a stream cannot carry'));
        else stream.push(done ? null : value);
      }, fail);
    },
    destroy(error, done) {
      reader.close().then(
        () => done(error),
        (closeError: Error) => done(error ?? closeError),
      );
    },
  });
  return stream;
}
