import fs from 'node:fs';
import { CHUNK_SIZE, pour, type ChunkWriter as Sink } from '../../core/converter.js';
import type { Step } from '../../core/step.js';
import type { SourceFile as Source } from '../../files/globs.js';
import { isPlainStart } from '../../core/text/sniff.js';
import { openStages } from '../open-stages.js';

/** An open file that threads read side by side. */
export interface SharedFile {
  fd: number;
  source: Source;
  /** See `FileContext`. */
  label?: string;
}

/** Some whole lines of a file, and the memory that their output goes to. */
export interface Segment {
  start: number;
  end: number;
  output: SharedArrayBuffer;
}

export interface Converted {
  length: number;
  found: boolean;
}

/**
 * Converts a segment as if it were a file. Gives nothing if that may not be the whole truth: after any error or
 * warning, which would have the wrong place, for a start that only a file's own may have, and for too much output.
 */
export async function convertSegment(
  step: Step,
  { fd, source, label }: SharedFile,
  { start, end, output }: Segment,
  block: Buffer,
): Promise<Converted | undefined> {
  const converted = { length: 0, found: false };
  const bytes = Buffer.from(output);
  const sink: Sink = {
    write(chunk) {
      if (converted.length + chunk.length > bytes.length) throw new RangeError('too much output');
      // Not `set`, which copies to shared memory a word at a time.
      bytes.fill(chunk, converted.length, converted.length + chunk.length);
      converted.length += chunk.length;
    },
  };
  let isClean = true;
  try {
    const hooks = { label, warn: () => void (isClean = false), found: () => void (converted.found = true) };
    const converter = openStages(source, [{ step }], hooks);
    for (let at = start; at < end;) {
      const chunk = block.subarray(0, fs.readSync(fd, block, 0, Math.min(CHUNK_SIZE, end - at), at));
      if (chunk.length === 0 || (at === start && !isPlainStart(chunk))) return undefined;
      at += chunk.length;
      await pour(converter.write(chunk), sink);
    }
    await pour(converter.flush(), sink);
  } catch {
    return undefined;
  }
  return isClean ? converted : undefined;
}
