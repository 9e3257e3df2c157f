import { constants } from 'node:buffer';
import { type ErrorDetails, SluiceError } from './error.js';
import { formatBytes } from './wording.js';

const DEFAULT_MAX_BUFFER = 256 * 1024 * 1024;

/** What is held often becomes one string, with a chunk more on top. */
const MOST_THAT_FITS = constants.MAX_STRING_LENGTH - 1024 * 1024;

/** How much of one file may be in memory at once. */
export function maxBufferOf(options: { maxBuffer?: number }): number {
  return Math.min(options.maxBuffer ?? DEFAULT_MAX_BUFFER, MOST_THAT_FITS);
}

/** `what` names the thing that grew too large, such as "a string". */
export function overMaxBuffer(what: string, maxBuffer: number, place?: ErrorDetails): SluiceError {
  return new SluiceError('LIMIT', `${what} is larger than maxBuffer (${formatBytes(maxBuffer)})`, place);
}
