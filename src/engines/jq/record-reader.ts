import type { Place } from '../../core/text/position.js';

/**
 * Takes a record, which is lent. One that `isElement` stands for an array that holds only it. One that
 * `hasNonFinite`, a `NaN` or an `Infinity`, is for real jq alone.
 */
export type OnRecord = (
  bytes: Buffer,
  start: number,
  end: number,
  isElement: boolean,
  place: Place,
  hasNonFinite?: boolean,
) => void;

/** Cuts input into records, which are the values that a filter runs on. */
export interface RecordReader {
  write(chunk: Buffer): void;
  end(): void;
}
