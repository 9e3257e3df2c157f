import fs from 'node:fs';
import type Vinyl from 'vinyl';
import { convertChunks, type FileContext } from '../convert/converter.js';
import { locate, type SluiceError } from '../convert/error.js';
import type { Step } from '../convert/step.js';
import { dataOf } from '../convert/vinyl-file.js';
import { breathe } from '../files/breathe.js';
import type { Source } from '../files/globs.js';
import { chunksOfFile } from '../files/read-file.js';
import { readVinyl } from '../files/src.js';

/** One of our steps, with the stream that the user's listeners are on, if there is one. */
export interface Stage {
  step: Step;
  events?: FileContext['events'];
}

export interface ReadHooks {
  warn(warning: SluiceError): void;
  found(): void;
  label?: string;
  /** How much of the source has been read, from 0 to 1. */
  progress?(share: number): void;
  signal?: AbortSignal;
}

/** A function in a step sees a source up to this size as a buffer, and a larger one as a stream. */
const LARGEST_BUFFER = 1024 * 1024;

/** Opens a source, and lends `use` the chunks that come out of the stages. No vinyl file or stream is made on the way. */
export async function readThrough<Result>(
  source: Source,
  stages: Stage[],
  hooks: ReadHooks,
  use: (chunks: AsyncIterable<Buffer>, stats: fs.Stats) => Promise<Result>,
): Promise<Result> {
  let fd: number | undefined;
  try {
    fd = fs.openSync(source.path, 'r');
    const stats = fs.fstatSync(fd);
    return await use(throughStages(source, stages, hooks, sourceChunks(source, fd, stats.size, hooks)), stats);
  } catch (error) {
    throw locate(error, { fileName: source.path }, 'IO');
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

async function* sourceChunks(source: Source, fd: number, size: number, hooks: ReadHooks): AsyncGenerator<Buffer> {
  let read = 0;
  try {
    for (const chunk of chunksOfFile(fd, size)) {
      hooks.progress?.((read += chunk.length) / size);
      yield chunk;
      await breathe();
      hooks.signal?.throwIfAborted();
    }
  } catch (error) {
    throw locate(error, { fileName: source.path }, 'IO');
  }
}

function throughStages(
  source: Source,
  stages: Stage[],
  hooks: ReadHooks,
  input: AsyncIterable<Buffer>,
): AsyncIterable<Buffer> {
  const data: Record<string, unknown> = {};
  let { path, relative } = source;
  let chunks = input;
  let first: Vinyl | undefined;

  for (const { step, events } of stages) {
    const here = path;
    const vinyl = (): Vinyl => {
      first ??= Object.assign(readVinyl(source, LARGEST_BUFFER), { data });
      return first.path === here ? first : Object.assign(first, { path: here });
    };
    const converter = step.open({
      path,
      relative,
      live: false,
      vinyl,
      data: () => (first ? dataOf(first) : data),
      warn: (warning) => events?.emit('warning', warning) || hooks.warn(warning),
      found: () => hooks.found(),
      label: hooks.label,
      events,
    });
    chunks = convertChunks(converter, chunks);
    path = step.rename(path);
    relative = step.rename(relative);
  }
  return chunks;
}
