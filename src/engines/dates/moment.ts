import type { ByteSink } from '../../core/byte-sink.js';
import type { Years } from './years.js';

/** A date between reading and writing. One object is filled again for each. */
export class Moment {
  /** Since 1970, rounded down. */
  seconds = 0;
  nanoseconds = 0;
  /** How many digits of the second's fraction the input gave, nine at most. */
  precision = 0;
  /** A calendar day, held as its midnight in UTC. No zone applies to it. */
  isDay = false;
  /** The input told its offset or zone, or needs none. */
  hasOffset = false;
  /** In text, where a date without a year follows those before it. */
  years?: Years;
}

/** Fills `moment` from a span of UTF-8, if all of the span is a date in the reader's form. */
export type DateReader = (bytes: Buffer, start: number, end: number, moment: Moment) => boolean;

/** Appends a date as UTF-8. */
export type DateWriter = (moment: Moment, sink: ByteSink) => void;
