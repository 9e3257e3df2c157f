import { reasonOf, SluiceError } from '../core/error.js';
import { processWide } from '../core/process-wide.js';

/** By the name of the task that failed. */
const failures = processWide('failures', () => new Map<string, SluiceError>());

/** What a task threw, as our error. It passes through every series around the task, and stays the same error. */
export function failedTask(name: string, cause: unknown): SluiceError {
  if (cause instanceof SluiceError) return cause;
  // A gulp that nobody listens to, such as one of gulp-hub's, throws its event.
  const { code, context } = (cause ?? {}) as { code?: string; context?: { error?: unknown } };
  if (code === 'ERR_UNHANDLED_ERROR' && context?.error) return failedTask(name, context.error);
  const known = [...failures.values()].find((failure) => failure.cause === cause);
  if (known) return known;
  const { plugin, fileName, lineNumber, message } = (cause ?? {}) as Partial<SluiceError>;
  const reason = `task ${name} failed: ${message || reasonOf(cause)}`;
  const failure = new SluiceError('TASK', reason, { plugin, fileName, lineNumber, cause });
  failures.set(name, failure);
  return failure;
}

/** When a task runs again, the same cause is a new failure. */
export function forgetFailure(name: string): void {
  failures.delete(name);
}
