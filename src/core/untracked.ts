import { processWide } from './process-wide.js';

const state = processWide('untracked', () => ({ depth: 0 }));

/** Runs synchronous work of our own, whose reads must not be taken for those of a gulpfile or a plugin. */
export function untracked<Result>(work: () => Result): Result {
  state.depth++;
  try {
    return work();
  } finally {
    state.depth--;
  }
}

export const isUntracked = (): boolean => state.depth > 0;
