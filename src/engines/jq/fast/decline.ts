/** Made once, because a stack trace costs more than a record does. */
const DECLINED = new Error('left to real jq');

/** Gives up on a filter or a record: at every error, and wherever the result might not be jq's to the byte. */
export function decline(): never {
  throw DECLINED;
}

/** Returns nothing if the work was declined. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error === DECLINED) return undefined;
    throw error;
  }
}
