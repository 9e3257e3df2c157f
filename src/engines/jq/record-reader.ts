import type { Place } from '../../core/text/position.js';

/** Takes a record, which is lent. One that `isElement` stands for an array that holds only it. */
export type OnRecord = (bytes: Buffer, start: number, end: number, isElement: boolean, place: Place) => void;

/** Cuts input into records, which are the values that a filter runs on. */
export interface RecordReader {
  write(chunk: Buffer): void;
  end(): void;
}
