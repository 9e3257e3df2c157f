/** Made once, because a stack trace costs more than a record does. */
const DECLINED = new Error('left to real jq');

/** Gives up on a filter or a record, wherever the result might not be jq's to the byte. */
export function decline(): never {
  throw DECLINED;
}

/** An error that jq is sure to raise too, and that `try` can catch. Only jq knows its message. */
export const FAILED = new Error('an error in the filter');

export function fail(): never {
  throw FAILED;
}

/** Returns nothing if the work was declined, failed, or outgrew the stack or the longest string. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error === DECLINED || error === FAILED || error instanceof RangeError) return undefined;
    throw error;
  }
}
