import { lazy } from '../core/lazy.js';

const v8 = lazy<typeof import('node:v8')>('node:v8');

const FOR_SHORT_LIVED_DATA = [
  // A collection finds next to nothing alive, and would only wait for its helpers.
  '--no-parallel-scavenge',
  // A young generation that keeps its size needs no new pages from the system.
  '--semi-space-growth-factor=1',
];

/** For a batch of small files on all cores. */
export function tuneForBatches(): void {
  setFlags(
    ...FOR_SHORT_LIVED_DATA,
    // Hundreds of functions turn lukewarm on every thread. This makes the optimising compiler wait for the hot ones.
    '--interrupt-budget=1500000',
    // For the workers: enough that a group of files dies young.
    '--min-semi-space-size=4',
  );
}

/** Otherwise V8 takes 25 MB more over the first gigabyte, and gains nothing by it. */
export function tuneForLargeFile(): void {
  setFlags(...FOR_SHORT_LIVED_DATA);
}

/** Only in Node 20, where this was measured: V8's flags come and go. */
function setFlags(...flags: string[]): void {
  if (process.versions.node.startsWith('20.')) v8().setFlagsFromString(flags.join(' '));
}
