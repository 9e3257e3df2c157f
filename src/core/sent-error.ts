import { SluiceError } from './error.js';

/** A structured clone keeps an error's message and stack, and loses all else. */
export type SentError = Pick<SluiceError, 'code' | 'reason' | 'plugin' | 'fileName' | 'lineNumber' | 'column'> & {
  cause?: { error: Error; code?: string };
};

export function packError({ code, reason, plugin, fileName, lineNumber, column, cause }: SluiceError): SentError {
  const sentCause = cause instanceof Error ? { error: cause, code: (cause as NodeJS.ErrnoException).code } : undefined;
  return { code, reason, plugin, fileName, lineNumber, column, cause: sentCause };
}

export function unpackError({ code, reason, cause, ...details }: SentError): SluiceError {
  return new SluiceError(code, reason, {
    ...details,
    cause: cause && Object.assign(cause.error, { code: cause.code }),
  });
}
