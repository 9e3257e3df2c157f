import type { Data } from '../cache/format.js';
import { CHUNK_SIZE, pour, type ChunkWriter } from '../core/converter.js';
import fs from '../core/fs.js';
import type { Step } from '../core/step.js';
import { isPlainStart } from '../core/text/sniff.js';
import type { SharedFile } from './execute-bytes.js';
import { openChain } from './open-chain.js';
import type { Pool } from './pool.js';

const SEGMENT_SIZE = 512 * 1024;
const LARGEST_OUTPUT = 8 * SEGMENT_SIZE;
/** Ctrl-C is heard only between segments, so one must not grow to the whole of a file that has no LF. */
const LONGEST_LINE = LARGEST_OUTPUT;
/** For each thread: how many segments may be in work or wait for their turn. */
const SEGMENTS_AHEAD = 3;
const LF = 0x0a;

const block = Buffer.allocUnsafeSlow(CHUNK_SIZE);

/** Some whole lines of a file, and the memory that their output goes to. */
export interface Segment {
  file: SharedFile;
  start: number;
  end: number;
  output: SharedArrayBuffer;
}

/** Null for a segment that cannot stand alone. */
type Converted = { length: number; data?: Data } | null;

export interface SegmentedJob {
  step: Step;
  file: SharedFile;
  threads: number;
  pool: Pool;
  spawn(): void;
  progress?: (share: number) => void;
}

/**
 * Converts a large file on several threads, cut at line ends, and writes the outputs in order. It stops before the
 * first segment that cannot stand alone, and then gives a sink that drops what is written already: the caller converts
 * the file from its start. So errors and warnings are always those of the whole file.
 */
export async function convertInSegments(
  job: SegmentedJob,
  sink: ChunkWriter,
): Promise<{ sink?: ChunkWriter; data?: Data }> {
  const { step, file } = job;
  const spareOutputs = Array.from(
    { length: job.threads * SEGMENTS_AHEAD },
    () => new SharedArrayBuffer(LARGEST_OUTPUT),
  );
  let data: Data | undefined;
  let taken = 0;
  let converted = 0;
  let written = 0;
  let isStuck = false;

  await job.pool.run<Segment, Converted>({
    next() {
      const start = taken;
      const end = start < file.size && !isStuck && spareOutputs.length > 0 && endOfLine(file, start + SEGMENT_SIZE);
      return end ? { file, start, end: (taken = end), output: spareOutputs.pop()! } : undefined;
    },
    async here(segment) {
      await new Promise((resolve) => setImmediate(resolve));
      return convertSegment(step, segment);
    },
    there: (segment, worker) => worker.ask({ segment }),
    async done({ end, output }, result) {
      isStuck ||= !result;
      if (isStuck || !result) return;
      if (result.length > 0) await sink.write(Buffer.from(output, 0, result.length));
      for (const [name, value] of Object.entries(result.data ?? {})) {
        // A number is a count, and those of the segments add up.
        const before = (data ??= {})[name];
        data[name] = typeof value === 'number' && typeof before === 'number' ? before + value : value;
      }
      written += result.length;
      converted = end;
      spareOutputs.push(output);
      job.progress?.(end / file.size);
      // Not before the first segment has shown that the file can be cut.
      job.spawn();
    },
    perWorker: () => 2,
  });
  return converted === file.size ? { data } : { sink: skipping(written, sink) };
}

/**
 * Converts a segment as if it were a file. That may not be the whole truth after an error or a warning, which would
 * have the wrong place, for a start that only a file's own may have, and for too much output.
 */
export async function convertSegment(step: Step, { file, start, end, output }: Segment): Promise<Converted> {
  const converted: Converted = { length: 0 };
  const bytes = Buffer.from(output);
  const sink: ChunkWriter = {
    write(chunk) {
      if (converted.length + chunk.length > bytes.length) throw new RangeError('too much output');
      // Not `set`, which copies to shared memory a word at a time.
      bytes.fill(chunk, converted.length, converted.length + chunk.length);
      converted.length += chunk.length;
    },
  };
  let isClean = true;
  try {
    const converter = openChain(file.source, [{ step }], {
      sharesOutput: file.sharesOutput,
      warn: () => void (isClean = false),
      report: (name, value) => void ((converted.data ??= {})[name] = value),
    });
    for (let at = start; at < end;) {
      const chunk = block.subarray(0, fs.readSync(file.fd, block, 0, Math.min(CHUNK_SIZE, end - at), at));
      if (chunk.length === 0 || (at === start && !isPlainStart(chunk))) return null;
      at += chunk.length;
      await pour(converter.write(chunk), sink);
    }
    await pour(converter.flush(), sink);
  } catch {
    return null;
  }
  return isClean ? converted : null;
}

/** The offset after the first line end from `from` on, or `undefined` if the line is too long. */
function endOfLine({ fd, size }: SharedFile, from: number): number | undefined {
  const probe = Buffer.allocUnsafe(4096);
  for (let at = from, count; at < size && (count = fs.readSync(fd, probe, 0, probe.length, at)) > 0; at += count) {
    if (at - from >= LONGEST_LINE) return undefined;
    const end = probe.subarray(0, count).indexOf(LF);
    if (end >= 0) return Math.min(at + end + 1, size);
  }
  return size;
}

function skipping(count: number, sink: ChunkWriter): ChunkWriter {
  return {
    write(chunk) {
      const rest = chunk.subarray(Math.min(count, chunk.length));
      count -= chunk.length - rest.length;
      return rest.length > 0 ? sink.write(rest) : undefined;
    },
  };
}
