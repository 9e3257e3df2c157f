import type { Readable } from 'node:stream';
import { fingerprintOf, Hasher, trusted } from '../cache/fingerprint.js';
import type { Data } from '../cache/format.js';
import { hashOfUsed } from '../cache/used-files.js';
import { CHUNK_SIZE, convertChunks, type Converter, pour, type ChunkWriter } from '../core/converter.js';
import { locate, type SluiceError } from '../core/error.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import fs, { type Stats } from '../core/fs.js';
import { type MediaType, mediaTypeOf } from '../core/media-type.js';
import { type SourceFile, STDIN } from '../files/globs.js';
import { pump, type ReadWatcher } from '../files/pump.js';
import { Scratch } from '../files/scratch.js';
import { type ChainedStep, openChain } from './open-chain.js';
import type { Origin, PendingOutput, Writer } from './targets/target.js';
import type { Result, Unit } from './unit.js';

/** With their outputs, this many bytes of sources still fit the processor's cache. */
const GROUP_SIZE = 256 * 1024;
/** A group is cut short once its outputs are this large. */
const LARGEST_GROUP_OUTPUT = 4 * GROUP_SIZE;
/** Each file that waits for the disk holds a descriptor. */
const MOST_SYNCING = 16;
const SIZE_WORTH_SPLITTING = 16 * 1024 * 1024;

/** An open file that threads can read side by side. */
export interface SharedFile {
  fd: number;
  size: number;
  source: SourceFile;
  sharesOutput?: boolean;
}

/** What a thread needs to convert files with our own steps. */
export interface Work extends ReadWatcher {
  chain: ChainedStep[];
  writer: Writer;
  isHashed: boolean;
  keepGoing: boolean;
  sharesOutput?: boolean;
  /** Without it, warnings travel with the result. */
  warn?: (warning: SluiceError) => void;
  /** Converts a large file in parts. If that leaves it to be converted whole after all, gives the sink for that. */
  split?: (
    file: SharedFile,
    sink: ChunkWriter,
    progress?: (share: number) => void,
  ) => Promise<{ sink?: ChunkWriter; data?: Data }>;
}

/** The results are in the units' order, and end early after a failure or an interruption. */
export async function convertUnits(units: Unit[], work: Work): Promise<Result[]> {
  const results: Result[] = [];
  const closed: FileInWork[] = [];
  const hasFailed = (): boolean => !work.keepGoing && (closed.at(-1)?.result ?? results.at(-1))?.error !== undefined;
  for (let syncing = 0, isLast = units.length === 0; !isLast;) {
    const group = await convertGroup(units, results.length + closed.length, work, MOST_SYNCING - syncing);
    closed.push(...group);
    for (const file of group) if (file.syncing) syncing++;
    const isOver = (): boolean =>
      results.length + closed.length === units.length || hasFailed() || Boolean(work.signal?.aborted);
    // While the disk is at work on some files, the next ones are converted.
    if (syncing > 0 && syncing < MOST_SYNCING && !isOver()) continue;
    if (syncing > 0) for (const file of closed) await file.syncing;
    for (const { result } of commitAll(closed.splice(0), work)) results.push(result);
    [syncing, isLast] = [0, isOver()];
  }
  return results;
}

/**
 * Reads a group of small files, converts them all, and writes them all. Taking each file the whole way is slower,
 * as the system calls and the engine evict each other from the processor's caches.
 */
async function convertGroup(units: Unit[], start: number, work: Work, most: number): Promise<FileInWork[]> {
  using waiting = Scratch.borrow();
  using working = Scratch.borrow();
  const files: FileInWork[] = [];
  for (let index = start; index < units.length && waiting.used < GROUP_SIZE && files.length < most; index++) {
    const file = new FileInWork(units[index], work, waiting);
    // One that has to be streamed makes a group of its own, so that the others' results do not wait for it.
    const isSmall = file.readAhead();
    if (isSmall || files.length === 0) files.push(file);
    if (!isSmall) break;
  }

  for (let index = 0, size = 0; index < files.length; index++) {
    const pending = files[index].convert(working);
    if (pending) await pending;
    working.clear();
    size += files[index].output?.size ?? 0;
    work.progress?.(1);
    const pause = yieldToEventLoop();
    if (pause) await pause;
    if (endsAt(files, index, work) || size > LARGEST_GROUP_OUTPUT || work.signal?.aborted) files.length = index + 1;
  }
  files.some((file, index) => (file.close(), endsAt(files, index, work)));
  return files;
}

function commitAll(files: FileInWork[], work: Work): FileInWork[] {
  files.some((_, index) => endsAt(files, index, work));
  try {
    work.writer.announce?.(files.flatMap(({ output }) => output ?? []));
  } catch (error) {
    for (const file of files) if (file.output) file.fail(error);
  }
  files.some((file, index) => (file.commit(), endsAt(files, index, work)));
  return files;
}

/** After a failure the files end with the one that failed, and the later ones are given up. */
function endsAt(files: FileInWork[], index: number, { keepGoing }: Work): boolean {
  if (!files[index].result.error || keepGoing) return false;
  for (const file of files.splice(index + 1)) file.output?.[Symbol.dispose]();
  return true;
}

/** One file's way from source to output, the same on every thread. A failure is a result like any other. */
class FileInWork implements Origin {
  readonly result: Result = { outputs: [] };
  readonly path: string;
  readonly isLive: boolean;
  stats?: Stats;
  /** From the start of `convert` until the file is committed or has failed. */
  output?: PendingOutput;
  /** Settles once the output has reached the disk, or has failed. */
  syncing?: Promise<void>;
  bytes?: Buffer;
  #hasher?: Hasher;
  #openedAt = 0;

  /** `memory` holds the source and the output while they wait. */
  constructor(
    private readonly unit: Unit,
    private readonly work: Work,
    private readonly memory: Scratch,
  ) {
    this.path = unit.source.path;
    this.isLive = unit.source.fetch !== undefined;
  }

  /** Takes in a source of one chunk, and says whether this is one. */
  readAhead(): boolean {
    if (this.isLive || this.path === STDIN) return false;
    let fd: number | undefined;
    try {
      fd = fs.openSync(this.path, 'r');
      const { size } = this.#examine(fd);
      if (size >= CHUNK_SIZE) return false;
      // The spare byte shows a file that is longer than it says.
      const block = this.memory.allocate(size + 1);
      if (fs.readSync(fd, block, 0, size + 1, null) !== size) return false;
      this.bytes = block.subarray(0, size);
      this.#hasher?.write(this.bytes, true);
      return true;
    } catch {
      // `convert` will meet the fault again, in its turn.
      return false;
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
  }

  /** The engines work in `memory`, which is free again afterwards. Makes no promise unless it has to wait. */
  convert(memory: Scratch): Promise<void> | void {
    try {
      const pending = this.bytes ? this.#convertBytes(this.bytes, memory) : this.#stream(memory);
      if (pending) return pending.catch((error: unknown) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  hash(): string | undefined {
    if (this.#hasher && this.stats)
      this.result.read ??= trusted(fingerprintOf(this.#hasher.digest(), this.stats), this.#openedAt);
    return this.result.read?.[0];
  }

  close(): void {
    try {
      this.syncing = this.output?.close()?.catch((error: unknown) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  commit(): void {
    if (!this.output) return;
    try {
      this.hash();
      this.result.outputs.push(this.output.commit());
      this.output[Symbol.dispose]();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.result.error = locate(error, { fileName: this.path }, 'IO');
    this.output?.[Symbol.dispose]();
    this.output = undefined;
  }

  #convertBytes(bytes: Buffer, memory: Scratch): Promise<void> | void {
    const output = this.#openOutput();
    const foreseen = this.work.chain.length === 1 && this.work.chain[0].step.foresee(bytes);
    if (foreseen) return pour(foreseen, output);
    const converter = this.#openChain(memory);
    const pending = bytes.length > 0 && pour(converter.write(bytes), output);
    return pending ? pending.then(() => pour(converter.flush(), output)) : pour(converter.flush(), output);
  }

  async #stream(memory: Scratch): Promise<void> {
    const {
      work,
      unit: { source },
    } = this;
    if (source.fetch) {
      const body = await source.fetch(work.signal);
      try {
        return await pour(convertChunks(this.#openChain(memory, mediaTypeOf(body)), body), this.#openOutput());
      } catch (error) {
        // A step may have failed before the first read.
        (body as Partial<Readable>).destroy?.();
        throw error;
      }
    }
    const fd = source.path === STDIN ? 0 : fs.openSync(source.path, 'r');
    try {
      const { size } = this.#examine(fd);
      let sink: ChunkWriter | undefined = this.#openOutput();
      if (work.split && fd !== 0 && size >= SIZE_WORTH_SPLITTING) {
        const file = { fd, size, source, sharesOutput: work.sharesOutput };
        ({ sink, data: this.result.data } = await work.split(file, sink, work.progress));
      }
      if (sink) await pump(fd, size, this.#openChain(memory), sink, work, this.#hasher);
    } finally {
      if (fd !== 0) fs.closeSync(fd);
    }
  }

  #examine(fd: number): Stats {
    this.#openedAt = Date.now();
    if (this.work.isHashed) this.#hasher = new Hasher();
    return (this.stats = fs.fstatSync(fd));
  }

  #openOutput(): PendingOutput {
    return (this.output = this.work.writer.open(this.unit.place!, this, this.memory.allocate));
  }

  #openChain({ allocate }: Scratch, mediaType?: MediaType): Converter {
    const { result, work } = this;
    return openChain(this.unit.source, work.chain, {
      size: this.stats?.size,
      allocate,
      mediaType,
      reader: work.signal && { signal: work.signal },
      sharesOutput: work.sharesOutput,
      warn: work.warn ?? ((warning) => void (result.warnings ??= []).push(warning)),
      report: (name, value) => void ((result.data ??= {})[name] = value),
      dependsOn: work.isHashed ? (file) => void ((result.uses ??= {})[file] ??= hashOfUsed(file)) : undefined,
    });
  }
}
