import { lazy } from '../convert/lazy.js';

const v8 = lazy<typeof import('node:v8')>('node:v8');

const FLAGS = [
  // Hundreds of functions turn lukewarm on every thread. This makes the optimising compiler wait for the hot ones.
  '--interrupt-budget=1500000',
  // Every core is busy already, so a collection would only wait for its helpers.
  '--no-parallel-scavenge',
  // Little outlives its file, and a young generation that keeps its size needs no new pages from the system.
  '--semi-space-growth-factor=1',
  // For the workers: enough that a group of files dies young.
  '--min-semi-space-size=4',
];

/** Sets V8 up for a batch of small files on all cores. Only in Node 20, where this was measured: V8's flags come and go. */
export function tuneForBatches(): void {
  if (process.versions.node.startsWith('20.')) v8().setFlagsFromString(FLAGS.join(' '));
}
