import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { CHUNK_SIZE, type ChunkWriter as Sink } from '../../core/converter.js';
import type { Step } from '../../core/step.js';
import { describe } from '../step-description.js';
import { Thread } from '../thread.js';
import { type Converted, convertSegment, type Segment, type SharedFile } from './segment.js';

const SEGMENT_SIZE = 512 * 1024;
const LARGEST_OUTPUT = 8 * SEGMENT_SIZE;
/** Ctrl-C is heard only between segments, so one must not grow to the whole of a file that has no LF. */
const LONGEST_LINE = LARGEST_OUTPUT;
/** For each thread: how many segments may be in work or wait for their turn. */
const SEGMENTS_AHEAD = 3;
const LF = 0x0a;

export interface SegmentedJob {
  step: Step;
  file: SharedFile;
  size: number;
  /** The most threads to use. */
  jobs: number;
  found(): void;
  progress(share: number): void;
}

/** Asked about no segment, it answers as soon as it has started. */
type SegmentWorker = Thread<Segment | undefined, Converted | undefined>;

interface InWork extends Segment {
  /** Missing while the segment is in work, and null if it cannot stand alone. */
  result?: Converted | null;
}

/**
 * Converts a large file on several threads, cut at line ends, and writes the outputs in order. It stops before the
 * first segment that cannot stand alone, and then returns how many bytes it wrote: the caller converts the file from
 * its start, and leaves those out. So errors and warnings are always those of the whole file.
 */
export async function convertInSegments(job: SegmentedJob, sink: Sink): Promise<number | undefined> {
  const { step, file, size } = job;
  // The work is all computing, so a thread without a core of its own would only take memory.
  const threads = Math.min(job.jobs, availableParallelism());
  const block = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  const spareOutputs = Array.from({ length: threads * SEGMENTS_AHEAD }, () => new SharedArrayBuffer(LARGEST_OUTPUT));
  const queue: InWork[] = [];
  const workers: SegmentWorker[] = [];
  /** A worker is listed once for each further segment that it has room for. */
  const idle: SegmentWorker[] = [];
  let next = 0;
  let written = 0;
  let wake = (): void => {};

  /** Queues the next segment and returns it, if there is one to convert and room for its output. */
  function take(): InWork | undefined {
    const output = next < size ? spareOutputs.pop() : undefined;
    if (!output) return undefined;
    const end = endOfLine(file.fd, next + SEGMENT_SIZE, size, block);
    const segment: InWork = { start: next, end: end ?? size, output };
    queue.push(segment);
    next = segment.end;
    if (end !== undefined) return segment;
    segment.result = null;
    return undefined;
  }

  function hire(): void {
    const assignment = { step: describe(step), file };
    const worker: SegmentWorker = new Thread('segment-worker.cjs', assignment, { maxYoungGenerationSizeMb: 12 });
    workers.push(worker);
    // Until it answers, a segment of its would hold up all the others. If it never does, they manage without it.
    worker.ask(undefined).then(
      () => idle.push(worker, worker),
      () => {},
    );
  }

  async function delegate(segment: InWork): Promise<void> {
    const worker = idle.shift()!;
    segment.result = (await worker.ask(segment).catch(() => undefined)) ?? null;
    idle.push(worker);
    wake();
  }

  try {
    while (next < size || queue.length > 0) {
      for (let segment; idle.length > 0 && (segment = take());) void delegate(segment);
      const result = queue[0]?.result;
      if (result === null) return written;
      if (result) {
        const { output, end } = queue.shift()!;
        if (result.length > 0) await sink.write(Buffer.from(output, 0, result.length));
        if (result.found) job.found();
        written += result.length;
        spareOutputs.push(output);
        job.progress(end / size);
        // Not before the first segment has shown that the file can be cut.
        while (workers.length < threads - 1) hire();
        continue;
      }
      const own = take();
      if (own) own.result = (await convertSegment(step, file, own, block)) ?? null;
      else if (queue[0].result === undefined) await new Promise<void>((resolve) => (wake = resolve));
      await nextTurn();
    }
    return undefined;
  } finally {
    // They read from the caller's descriptor.
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}

/** The offset after the first line end from `from` on, or nothing if the line is too long. */
function endOfLine(fd: number, from: number, size: number, block: Buffer): number | undefined {
  for (let at = from, count; at < size && (count = fs.readSync(fd, block, 0, 4096, at)) > 0; at += count) {
    if (at - from >= LONGEST_LINE) return undefined;
    const end = block.subarray(0, count).indexOf(LF);
    if (end >= 0) return Math.min(at + end + 1, size);
  }
  return size;
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
