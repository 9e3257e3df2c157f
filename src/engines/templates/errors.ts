import type { LiquidError, Token } from 'liquidjs';
import { type ErrorCode, type ErrorDetails, locate, SluiceError } from '../../core/error.js';
import { printable } from '../../core/wording.js';
import { Position } from '../../core/text/position.js';
import { liquid } from './liquid.js';

const placeOf = ({ file, input, begin }: Token): ErrorDetails => ({
  fileName: file,
  ...new Position().advance(input.slice(0, begin)).place,
});

/** Gives an error the place of a tag, unless it has a place of its own. */
export function errorAt(error: unknown, token: Token, code: ErrorCode = 'VALUE'): SluiceError {
  if (error instanceof SluiceError && (error.fileName ?? error.lineNumber) !== undefined) return error;
  if (liquid().LiquidError.is(error)) return fromLiquid(error, code);
  return overflow(error, placeOf(token)) ?? locate(error, placeOf(token), code);
}

export function fromLiquid(error: LiquidError, code: ErrorCode): SluiceError {
  if (error.originalError instanceof SluiceError) return errorAt(error.originalError, error.token);
  const place = placeOf(error.token);
  const reason = error.originalError?.message ?? error.message.replace(/(, file:.*)?, line:\d+, col:\d+$/, '');
  return overflow(error.originalError, place) ?? new SluiceError(code, printable(reason), { ...place, cause: error });
}

/** V8's own limits. */
function overflow(cause: unknown, place: ErrorDetails): SluiceError | undefined {
  if (!(cause instanceof Error) || cause instanceof SluiceError) return undefined;
  const limit = (reason: string): SluiceError => new SluiceError('LIMIT', reason, { ...place, cause });
  if (cause instanceof RangeError && cause.message.includes('call stack')) {
    return limit('the template or its data nests too deep');
  }
  const isTooLong =
    cause.message === 'Invalid string length' || (cause as NodeJS.ErrnoException).code === 'ERR_STRING_TOO_LONG';
  return isTooLong ? limit('a text is longer than Node allows') : undefined;
}
