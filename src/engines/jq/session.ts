import { ByteSink } from '../../core/byte-sink.js';
import { type Converter, type FileContext, joinOutputs, NOTHING, type Output } from '../../core/converter.js';
import { locate } from '../../core/error.js';
import { overMaxBuffer } from '../../core/limits.js';
import { readText } from '../../core/text/text-file.js';
import { RecordBatch } from './batch.js';
import { STATUS } from './failure.js';
import { Tape } from './fast/tape.js';
import { JsonRecords } from './json-records.js';
import type { Program } from './program.js';
import { RawRecords } from './raw-records.js';
import { runRealJq } from './real-jq.js';
import type { OnRecord } from './record-reader.js';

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

  constructor(private readonly program: Program) {
    this.#batch = new RecordBatch(!(program.settings.rawInput && program.settings.slurp));
    this.#hasCompiled = program.fastPath !== undefined;
  }

  /** The converter for one file of several. Call `finish` after the last. */
  read(file: FileContext): Converter {
    const { settings, traits, needsAll, ignoresInput, maxBuffer, fastPath } = this.program;
    if (ignoresInput) return { write: () => NOTHING, flush: () => NOTHING };
    const fileName = file.path ?? '<stdin>';
    const tape = fastPath && new Tape();
    const batch = this.#batch;

    const onRecord: OnRecord = (bytes, start, end, isElement, place, hasNonFinite) => {
      if (fastPath && batch.size === 0 && !hasNonFinite) {
        const status = fastPath.run(tape!.over(bytes, start, end), isElement, this.#output);
        if (status !== undefined) return this.#note(status);
      }
      batch.add(bytes.subarray(start, end), isElement, fileName, place);
      if (needsAll && batch.size > maxBuffer) {
        throw overMaxBuffer('the input, which this filter needs all at once,', maxBuffer);
      }
    };
    const records = settings.rawInput
      ? new RawRecords(maxBuffer, onRecord)
      : new JsonRecords({ takesElements: traits.takesElements && !needsAll, maxBuffer, tape }, onRecord);
    return readText<Output>(file, settings, {
      write: (chunk) => this.#advance(() => records.write(chunk)),
      flush: () => this.#advance(() => records.end()),
    });
  }

  /** The converter for a file that stands alone. */
  readAlone(file: FileContext): Converter {
    const converter = this.read(file);
    return {
      write: (chunk) => converter.write(chunk),
      flush: () => joinOutputs(converter.flush(), () => this.finish()),
    };
  }

  /** Runs a filter that needs all input. One that has seen none still has to compile. */
  finish(): Output {
    return this.program.needsAll || !this.#hasCompiled ? this.#drain(true) : NOTHING;
  }

  #advance(scan: () => void): Output {
    if (this.hasHalted) return NOTHING;
    const hasWork = (): boolean => this.#batch.size > 0 && !this.program.needsAll;
    try {
      scan();
    } catch (error) {
      return this.#drain(hasWork(), locate(error, {}));
    }
    return hasWork() ? this.#drain(true) : this.#output.take();
  }

  /** The results of the records before a fault come out ahead of it, wherever the input was cut. */
  async *#drain(needsJq: boolean, laterFault?: Error): AsyncGenerator<Buffer> {
    let fault = laterFault;
    if (needsJq) {
      const { status, hasHalted, error } = await runRealJq(this.program, this.#batch, this.#output);
      this.#hasCompiled = true;
      this.#note(status);
      this.hasHalted = hasHalted && !error;
      if (error ?? hasHalted) fault = error;
    }
    if (this.#output.length > 0) yield this.#output.take();
    if (fault) throw fault;
  }

  #note(status: number): void {
    if (status !== STATUS.noOutput) this.status = status;
  }
}
