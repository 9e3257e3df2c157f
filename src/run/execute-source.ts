import type Vinyl from 'vinyl';
import { hashOfUsed, type Uses } from '../cache/used-files.js';
import { readTracker } from '../cache/reads/tracker.js';
import { stepOf } from '../core/plugin.js';
import { pipeSteps, type PipeOptions } from './pipe-steps.js';
import type { Steps } from './steps.js';
import { prepare } from './vinyl-files.js';

/** What the steps of `each` made of one source. */
export interface Made {
  files: Vinyl[];
  /** By absolute path. */
  uses?: Uses;
  skipper?: string;
  /** The files as a worker has packed them. */
  sent?: Buffer;
}

/** Makes the steps of `each`, and sends one file through them. The same on every thread. */
export async function runEach(file: Vinyl, steps: Steps, options: PipeOptions): Promise<Made> {
  const { streams, skipper } = steps.each!();
  // Streamed contents are converted only as they are written, and add to `uses` then.
  const made: Made = { files: [], skipper, uses: file.isStream() ? {} : undefined };
  const dependsOn = (used: string): void => void ((made.uses ??= {})[used] ??= hashOfUsed(used));
  if (streams.some(({ stream }) => Object.values(stepOf(stream)?.circumstances ?? {}).some(Boolean)))
    readTracker()?.read('day', '');
  const input = [prepare(file, steps, { warn: options.warn, dependsOn })];
  for await (const output of pipeSteps(input, streams, { ...options, dependsOn })) made.files.push(output);
  return made;
}
