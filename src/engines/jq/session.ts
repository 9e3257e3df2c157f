import { ByteSink } from '../../core/byte-sink.js';
import { type Converter, type FileContext, joinOutputs, NOTHING, type Output } from '../../core/converter.js';
import { locate } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { readText } from '../../core/text/text-file.js';
import { RecordBatch, STDIN } from './batch.js';
import { warningIfEmptied } from './emptied.js';
import { STATUS } from './failure.js';
import { Tape } from './fast/tape.js';
import { JsonRecords } from './json-records.js';
import type { Program } from './program.js';
import { RawRecords } from './raw-records.js';
import { type Ending, runRealJq } from './real-jq.js';
import type { OnRecord } from './record-reader.js';
import { StreamRecords } from './stream-records.js';
import type { JqThread } from './thread.js';

/** With less input than this, a thread costs more than it saves. */
const WORTH_A_THREAD = 8 * 1024 * 1024;

/**
 * One stream of values through a program, from one file or from several in turn. Records take the fast path until it
 * declines one. That one and the rest of its chunk go to real jq together, which keeps the order and shares the cost.
 */
export class Session {
  /** jq's exit code under `-e`, for the results so far. */
  status: number = STATUS.noOutput;
  hasHalted = false;

  readonly #batch: RecordBatch;
  readonly #output = new ByteSink();
  #hasCompiled: boolean;
  #thread?: JqThread;
  /** The one run of a filter that needs all input has ended. */
  #isOver = false;
  #isAlone = false;

  constructor(private readonly program: Program) {
    this.#batch = new RecordBatch(program);
    this.#hasCompiled = program.fastPath !== undefined;
  }

  /** The converter for one file of several. Call `finish` after the last. */
  read(file: FileContext): Converter {
    const { settings, traits, needsAll, pullsInput, ignoresInput, maxBuffer, fastPath } = this.program;
    if (ignoresInput) return { write: () => NOTHING, flush: () => NOTHING };
    const fileName = file.path ?? STDIN;
    const tape = fastPath && new Tape();
    const batch = this.#batch;

    const onRecord: OnRecord = (bytes, start, end, isElement, place, hasNonFinite) => {
      if (fastPath && batch.size === 0 && !hasNonFinite) {
        const status = fastPath.run(tape!.over(bytes, start, end), isElement, this.#output);
        if (status !== undefined) return this.#note(status);
      }
      batch.add(bytes.subarray(start, end), isElement, fileName, place);
      if (needsAll && !pullsInput && batch.size > maxBuffer) {
        throw overMaxBuffer('the input, which this filter needs all at once,', maxBuffer);
      }
    };
    const splitting = { takesElements: traits.takesElements && !needsAll, maxBuffer, tape, isSequence: settings.seq };
    const records = settings.rawInput
      ? new RawRecords(maxBuffer, onRecord)
      : new (settings.stream ? StreamRecords : JsonRecords)(splitting, onRecord);
    const dueAt = this.#dueAt(file);
    return readText<Output>(file, settings, {
      write: (chunk) => this.#advance(() => records.write(chunk), dueAt, file),
      flush: () => this.#advance(() => records.end(), needsAll ? dueAt : 0, file),
    });
  }

  /** The converter for a file that stands alone. */
  readAlone(file: FileContext): Converter {
    const converter = this.read(file);
    const alone: Converter = {
      write: (chunk) => converter.write(chunk),
      flush: () => joinOutputs(converter.flush(), () => this.finish()),
    };
    this.#isAlone = true;
    return this.program.settings.warnsIfEmptied ? warningIfEmptied(alone, file) : alone;
  }

  /** Runs a filter that needs all input. One that has seen none still has to compile. */
  finish(): Output {
    if (this.#isOver || (this.#hasCompiled && !this.program.needsAll)) return NOTHING;
    const status = this.program.slurpingFastPath?.runSlurped(this.#batch.text, this.#output);
    if (status !== undefined) return (this.#note(status), this.#output.take());
    return this.#drain(() => this.#thread?.run(this.#batch, true, this.#output) ?? this.#runHere());
  }

  /** How many bytes of a file's records may wait for real jq. */
  #dueAt({ live }: FileContext): number {
    const { needsAll, pullsInput, files, maxBuffer } = this.program;
    if (needsAll && !pullsInput) return Infinity;
    if (live) return 0;
    // Each run reads the variables' files again.
    return Math.min(maxBuffer, needsAll ? WORTH_A_THREAD : files.reduce((sum, { length }) => sum + length * 4, 0));
  }

  #advance(scan: () => void, dueAt: number, file: FileContext): Output {
    if (this.hasHalted || this.#isOver) return NOTHING;
    const run = (): Promise<Ending | undefined> => (this.program.needsAll ? this.#runOnThread(file) : this.#runHere());
    try {
      scan();
    } catch (error) {
      return this.#drain(this.#batch.size > 0 && dueAt < Infinity ? run : undefined, locate(error, {}));
    }
    return this.#batch.size > (this.#thread ? 0 : dueAt) ? this.#drain(run) : this.#output.take();
  }

  #runHere(): Promise<Ending> {
    return runRealJq(this.program, this.#batch, this.#output);
  }

  async #runOnThread({ reader }: FileContext): Promise<Ending | undefined> {
    this.#thread ??= new (await import('./thread.js')).JqThread(this.program, reader?.signal);
    return this.#thread.run(this.#batch, false, this.#output);
  }

  /** The results of the records before a fault come out ahead of it, wherever the input was cut. */
  async *#drain(run?: () => Promise<Ending | undefined>, laterFault?: Error): AsyncGenerator<Buffer> {
    let fault = laterFault;
    const ending = await run?.();
    if (ending) {
      const { status, hasHalted, error } = ending;
      this.#isOver = this.program.needsAll;
      this.#hasCompiled = true;
      this.#note(status);
      this.hasHalted = hasHalted && !error;
      if (error ?? hasHalted) fault = error;
    }
    if (fault && this.#isAlone) this.#thread?.stop();
    if (this.#output.length > 0) yield this.#output.take();
    if (fault) throw fault;
  }

  #note(status: number): void {
    if (status !== STATUS.noOutput) this.status = status;
  }
}
