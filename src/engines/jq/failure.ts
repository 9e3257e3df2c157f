import { type ErrorCode, type ErrorDetails, SluiceError } from '../../core/error.js';

/** jq's exit codes. It gives `falsy` and `noOutput` only with `-e`. */
export const STATUS = { done: 0, falsy: 1, badFilter: 3, noOutput: 4, failed: 5 } as const;

const PREFIX = 'JQ_EXIT_';

/** An error with jq's own exit code. That goes in the cause's `code`, which survives the trip from a worker thread. */
export function jqFailure(code: ErrorCode, reason: string, status: number, place?: ErrorDetails): SluiceError {
  const cause = Object.assign(new Error(`jq exited with ${status}`), { code: PREFIX + status });
  return new SluiceError(code, reason, { ...place, cause });
}

/** jq's exit code for an error, if it has one of its own. Of several errors, the first decides. */
export function exitCodeOf(error: unknown): number | undefined {
  if (!(error instanceof SluiceError)) return undefined;
  if (error.cause instanceof AggregateError) return exitCodeOf(error.cause.errors[0]);
  if (error.code === 'SYNTAX') return STATUS.failed;
  const code = (error.cause as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' && code.startsWith(PREFIX) ? Number(code.slice(PREFIX.length)) : undefined;
}
