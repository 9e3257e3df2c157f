import type { Entry } from '../../cache/format.js';
import type { Result } from '../unit.js';
import { whySourceIsStale } from './stale-source.js';
import type { Destination, Writer } from './target.js';

const writer: Writer = {
  discards: true,
  open: ({ path }) => ({
    size: 0,
    write() {},
    close() {},
    commit: () => ({ path, changed: false }),
    [Symbol.dispose]() {},
  }),
};

/** For linters and guards. Nothing is written, but a source that has passed is remembered like any other. */
export const nowhere: Destination = {
  open(sources, { cache, isSelection }) {
    const { state } = cache;
    state.setDest(undefined);
    return {
      sources,
      writer,
      claim: (source) => source,
      whyStale: ({ key, source }, config) => whySourceIsStale(source, state.entries.get(key), config, cache),
      prepare() {},
      commit(entry: Entry, { error, isPartial }: Result): void {
        state.set(error || isPartial ? { source: entry.source, config: '' } : entry);
        cache.changed();
      },
      finish(keys) {
        for (const entry of state.entries.values()) if (!isSelection && !keys.has(entry.source)) state.delete(entry);
      },
    };
  },
};
