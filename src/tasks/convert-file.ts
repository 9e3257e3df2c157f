import fs from 'node:fs';
import { ByteSink } from '../core/byte-sink.js';
import { CHUNK_SIZE, convertChunks, type Converter, pour, type ChunkWriter as Sink } from '../core/converter.js';
import { locate, type SluiceError } from '../core/error.js';
import { ExistingFile } from '../files/existing-file.js';
import type { SourceFile as Source } from '../files/globs.js';
import { overwritesSource } from '../files/output-folder.js';
import { pump, type ReadWatcher } from '../files/pump.js';
import type { Scratch } from '../files/scratch.js';
import { openStages, type Stage } from './open-stages.js';
import { type Delivered, type Delivery, OutputFile, type Place } from './output-file.js';
import { noteWriting } from './state/journal.js';
import { Hasher, markOf, trusted } from './state/marks.js';
import { hashOfUsed, type Uses } from './state/used-files.js';

export interface Job extends Place {
  source: Source;
  /** The output's name in the state, unless the source is edited in place. */
  output?: string;
}

export interface Outcome extends Delivered {
  error?: SluiceError;
  warnings?: SluiceError[];
  /** A search found something. */
  found?: true;
  /** By absolute path. */
  uses?: Uses;
  /** The local images that the page shows. */
  images?: string[];
}

/** What a thread needs to convert a task's files. */
export interface Work extends ReadWatcher {
  stages: Stage[];
  delivery: Delivery;
  keepGoing: boolean;
}

/** An output up to this size waits in memory for `deliver`. */
const LARGEST_HELD = 2 * CHUNK_SIZE;

/**
 * One file's way from source to output, the same on every thread: `readAhead`, `convert`, `deliver`. A large source
 * or output is streamed during `convert`. Nothing is open between the three, and a failure is an outcome like any other.
 */
export class FileInWork implements Sink {
  readonly outcome: Outcome = { changed: false };
  readonly #job: Job;
  readonly #work: Work;
  readonly #memory: Scratch;
  readonly #held: ByteSink;
  readonly #hash?: Hasher;
  #bytes?: Buffer;
  #stats?: fs.Stats;
  #openedAt = 0;
  #output?: OutputFile;
  #isOver = false;

  /** `memory` holds the source and the output while they wait. */
  constructor(job: Job, work: Work, memory: Scratch) {
    this.#job = job;
    this.#work = work;
    this.#memory = memory;
    this.#held = new ByteSink(memory.allocate);
    if (work.delivery.recipe !== undefined && !work.delivery.inPlace) this.#hash = new Hasher();
  }

  /** Takes in a source of one chunk, and says whether this is one. */
  readAhead(): boolean {
    if (this.#job.source.fetch) return false;
    let fd: number | undefined;
    try {
      fd = fs.openSync(this.#job.source.path, 'r');
      const { size } = this.#examine(fd);
      if (size >= CHUNK_SIZE) return false;
      // The spare byte shows a file that is longer than it says.
      const block = this.#memory.allocate(size + 1);
      if (fs.readSync(fd, block, 0, size + 1, null) !== size) return false;
      this.#bytes = block.subarray(0, size);
      this.#hash?.write(this.#bytes, true);
      return true;
    } catch {
      // `convert` will meet the fault again, in its turn.
      return false;
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
  }

  /** The engines work in `memory`, which is free again afterwards. */
  async convert(memory: Scratch): Promise<void> {
    try {
      if (this.#bytes) {
        const converter = this.#openStages(memory);
        let pending = this.#bytes.length > 0 && pour(converter.write(this.#bytes), this);
        if (pending) await pending;
        pending = pour(converter.flush(), this);
        if (pending) await pending;
      } else {
        await this.#stream(memory);
      }
      if (!this.#output) return;
      noteWriting(this.#work.delivery.journal);
      this.deliver();
    } catch (error) {
      this.#fail(error);
    }
  }

  write(chunk: Buffer): void {
    if (!this.#output && this.#held.length + chunk.length <= LARGEST_HELD) this.#held.append(chunk);
    else (this.#output ?? this.#openOutput(false)).write(chunk);
  }

  deliver(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    try {
      const { outcome } = this;
      const { changed, preview, read, wrote } = (this.#output ?? this.#openOutput(true)).finish();
      this.#output![Symbol.dispose]();
      outcome.changed = changed;
      if (preview) outcome.preview = preview;
      if (wrote) outcome.wrote = wrote;
      outcome.read =
        this.#hash && this.#stats ? trusted(markOf(this.#hash.digest(), this.#stats), this.#openedAt) : read;
    } catch (error) {
      this.#fail(error);
    }
  }

  async #stream(memory: Scratch): Promise<void> {
    const { path, fetch } = this.#job.source;
    if (fetch) return pour(convertChunks(this.#openStages(memory), await fetch(this.#work.signal)), this);
    const fd = fs.openSync(path, 'r');
    try {
      const { size } = this.#examine(fd);
      await pump(fd, size, this.#openStages(memory), this, this.#work, this.#hash);
    } finally {
      fs.closeSync(fd);
    }
  }

  #examine(fd: number): fs.Stats {
    const job = this.#job;
    this.#openedAt = Date.now();
    const stats = (this.#stats = fs.fstatSync(fd));
    if (!job.isNew && !this.#work.delivery.inPlace && isLinkedTo(job, stats))
      throw overwritesSource(job.source.path, job.target);
    return stats;
  }

  #openStages({ allocate }: Scratch): Converter {
    const { outcome } = this;
    const { stages, delivery } = this.#work;
    return openStages(this.#job.source, stages, {
      size: this.#stats?.size,
      allocate,
      warn: (warning) => void (outcome.warnings ??= []).push(warning),
      found: () => void (outcome.found = true),
      dependsOn:
        delivery.recipe === undefined ? undefined : (file) => void ((outcome.uses ??= {})[file] ??= hashOfUsed(file)),
      showsImage: delivery.collectsImages ? (file) => void (outcome.images ??= []).push(file) : undefined,
    });
  }

  #openOutput(isAllHeld: boolean): OutputFile {
    const output = (this.#output = new OutputFile(this.#job, this.#work.delivery, this.#stats));
    if (this.#held.length > 0) output.write(this.#held.take(), isAllHeld);
    return output;
  }

  #fail(error: unknown): void {
    this.#isOver = true;
    this.outcome.error = locate(error, { fileName: this.#job.source.path }, 'IO');
    this.#output?.[Symbol.dispose]();
  }
}

/** Whether the source is a symlink to its own output, which planning by names cannot see. */
function isLinkedTo({ source, target }: Job, stats: fs.Stats): boolean {
  const output = ExistingFile.at(target)?.stats;
  return (
    output?.ino === stats.ino && output.dev === stats.dev && fs.realpathSync(source.path) === fs.realpathSync(target)
  );
}
