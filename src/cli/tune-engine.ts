import { lazy } from '../convert/lazy.js';

const v8 = lazy<typeof import('node:v8')>('node:v8');

/**
 * In a batch of small files, hundreds of functions turn lukewarm on every thread, and Node 20's optimising compiler
 * takes a quarter of all processor time for them. This makes it wait for the hot ones. Later versions have a
 * cheaper compiler for that job, and no such flag.
 */
export function tuneForBatches(): void {
  if (process.versions.node.startsWith('20.')) v8().setFlagsFromString('--interrupt-budget=1500000');
}
