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
  const place = placeOf(error.token);
  const reason = error.originalError?.message ?? error.message.replace(/(, file:.*)?, line:\d+, col:\d+$/, '');
  return overflow(error.originalError, place) ?? new SluiceError(code, printable(reason), { ...place, cause: error });
}

function overflow(cause: unknown, place: ErrorDetails): SluiceError | undefined {
  if (!(cause instanceof RangeError && cause.message.includes('call stack'))) return undefined;
  return new SluiceError('LIMIT', 'the template or its data nests too deep', { ...place, cause });
}
