import type { ChunkWriter } from '../../core/converter.js';
import type { Destination, Writer } from './target.js';

/** A sink that may hold bytes back until it is flushed. */
export interface OutputStream extends ChunkWriter {
  flush(): void;
}

/** The outputs follow each other in the order of their sources. Nothing is remembered, skipped or removed. */
export function toStream(stream: OutputStream): Destination {
  const writer: Writer = {
    isStream: true,
    open: ({ path }, { isLive }) => ({
      size: 0,
      write(chunk) {
        const pending = stream.write(chunk);
        if (isLive) stream.flush();
        return pending;
      },
      close() {},
      commit: () => ({ path, changed: true }),
      [Symbol.dispose]: () => stream.flush(),
    }),
  };
  return {
    open: (sources) => ({
      sources,
      writer,
      claim: (source) => source,
      whyStale: () => Promise.resolve('it is printed'),
      prepare() {},
      commit() {},
      finish() {},
    }),
  };
}
