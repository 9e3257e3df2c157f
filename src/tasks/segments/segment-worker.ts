import { CHUNK_SIZE } from '../../core/converter.js';
import { type Description, stepFrom } from '../step-description.js';
import { answer } from '../thread.js';
import { convertSegment, type Segment, type SharedFile } from './segment.js';

// A thread that converts segments of one large file.

answer(({ step: description, file }: { step: Description; file: SharedFile }) => {
  const step = stepFrom(description);
  const block = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  return (segment?: Segment) => segment && convertSegment(step, file, segment, block);
});
