import type { Findings } from '../cache/dependencies.js';
import type { Invocation } from '../cache/reads/tracker.js';
import type { Uses } from '../cache/used-files.js';
import { packError, type SentError, unpackError } from '../core/sent-error.js';
import type { Step } from '../core/step.js';
import type { Segment } from './segments.js';
import type { WriteOptions } from './targets/target.js';
import type { Result, Unit } from './unit.js';

/** What a worker is told first. */
export type Setup = Pick<Step, 'name' | 'args'>[];

export type Question = { units: Unit[]; options: WriteOptions; keepGoing: boolean } | { segment: Segment };

/** What a worker for a task with `each` is told first. */
export interface EachSetup {
  gulpfile: string;
  task: string;
  invocation: Invocation;
  argv: string[];
  environment: NodeJS.ProcessEnv;
  isSharded: boolean;
}

/** `hash` is that of the source as the main thread has read it. */
export interface EachQuestion {
  unit: Unit;
  hash?: string;
}

/** It holds only the reads that the worker has not told of before. */
export interface EachAnswer extends Findings {
  /** From `packFiles`. */
  files?: Uint8Array;
  uses?: Uses;
  skipper?: string;
  warnings: SentError[];
}

export type SentResult = Omit<Result, 'error' | 'warnings'> & { error?: SentError; warnings?: SentError[] };

export function pack(result: Result): SentResult {
  const { error, warnings } = result;
  if (!error && !warnings) return result as SentResult;
  return { ...result, error: error && packError(error), warnings: warnings?.map(packError) };
}

export function unpack(sent: SentResult): Result {
  const { error, warnings } = sent;
  if (!error && !warnings) return sent as Result;
  return { ...sent, error: error && unpackError(error), warnings: warnings?.map(unpackError) };
}
