import { reasonOf, SluiceError } from '../core/error.js';
import { processWide } from '../core/process-wide.js';

/** By the name of the task that failed. */
const failures = processWide('failures', () => new Map<string, SluiceError>());

/** What a task threw, as our error. It passes through every series around the task, and stays the same error. */
export function failedTask(name: string, cause: unknown): SluiceError {
  if (cause instanceof SluiceError) return cause;
  const known = [...failures.values()].find((failure) => failure.cause === cause);
  if (known) return known;
  const { plugin, fileName, lineNumber } = (cause ?? {}) as Partial<SluiceError>;
  const reason = `task ${name} failed: ${reasonOf(cause)}`;
  const failure = new SluiceError('TASK', reason, { plugin, fileName, lineNumber, cause });
  failures.set(name, failure);
  return failure;
}

/** When a task runs again, the same cause is a new failure. */
export function forgetFailure(name: string): void {
  failures.delete(name);
}
