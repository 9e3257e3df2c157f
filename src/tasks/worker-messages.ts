import { SluiceError } from '../core/error.js';
import type { Outcome } from './convert-file.js';
import type { Delivery } from './output-file.js';
import type { Description } from './step-description.js';

/** What a worker is told once, when it starts. */
export interface Assignment {
  steps: Description[];
  delivery: Delivery;
  keepGoing: boolean;
}

/** A structured clone keeps an error's message and stack, and loses all else. */
type SentError = Pick<SluiceError, 'code' | 'reason' | 'plugin' | 'fileName' | 'lineNumber' | 'column'> & {
  cause?: { error: Error; code?: string };
};

export type SentOutcome = Omit<Outcome, 'error' | 'warnings'> & { error?: SentError; warnings?: SentError[] };

export function pack(outcome: Outcome): SentOutcome {
  const { error, warnings } = outcome;
  if (!error && !warnings) return outcome as SentOutcome;
  return { ...outcome, error: error && packError(error), warnings: warnings?.map(packError) };
}

export function unpack(sent: SentOutcome): Outcome {
  const { error, warnings } = sent;
  if (!error && !warnings) return sent as Outcome;
  return { ...sent, error: error && unpackError(error), warnings: warnings?.map(unpackError) };
}

function packError({ code, reason, plugin, fileName, lineNumber, column, cause }: SluiceError): SentError {
  const sentCause = cause instanceof Error ? { error: cause, code: (cause as NodeJS.ErrnoException).code } : undefined;
  return { code, reason, plugin, fileName, lineNumber, column, cause: sentCause };
}

function unpackError({ code, reason, cause, ...details }: SentError): SluiceError {
  return new SluiceError(code, reason, {
    ...details,
    cause: cause && Object.assign(cause.error, { code: cause.code }),
  });
}
