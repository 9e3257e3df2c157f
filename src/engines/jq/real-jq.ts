import type { ByteSink } from '../../core/byte-sink.js';
import { type ErrorDetails, locate, type SluiceError } from '../../core/error.js';
import { interruptible } from '../../core/interruptible.js';
import { overMaxBuffer } from '../../core/limits.js';
import { printable } from '../../core/wording.js';
import type { RecordBatch } from './batch.js';
import { jqFailure, STATUS } from './failure.js';
import type { Program } from './program.js';
import { type Stdio, type WasmJq, wasmJq } from './wasm.js';

export interface Ending {
  /** jq's exit code, if there is no error. */
  status: number;
  /** The filter has called `halt`, or had no wish to read on. */
  hasHalted: boolean;
  error?: SluiceError;
}

/** What a run needs from the thread that it is on. */
export interface Host {
  /** For what `debug` and `stderr` write. */
  printMessage(bytes: Buffer): void;
  /** Blocks until the batch has more records, or the input has ended. */
  refill?(): void;
}

const OWN_THREAD: Host = { printMessage: (bytes) => process.stderr.write(bytes) };

const FAILURE = /^jq: (?:error \(at (?:[^]*?:\d+|<unknown>)\):?|(?:ignoring )?parse error:) /;

/** Runs real jq over a batch, up to the first record that fails. */
export async function runRealJq(
  program: Program,
  batch: RecordBatch,
  output: ByteSink,
  host = OWN_THREAD,
): Promise<Ending> {
  let jq: WasmJq;
  // Another file may have used it up while we waited.
  do jq = await wasmJq(program.environment);
  while (jq.isSpent);

  const run = new Run(program, batch, output, host);
  const start = output.length;
  try {
    let status!: number;
    interruptible(() => (status = jq.run(argumentsOf(program, batch), run)));
    const ending = run.end(status);
    // It has left its input open.
    if (ending.hasHalted && batch.place) jq.retire();
    return ending;
  } catch (error) {
    jq.retire();
    output.length = start;
    return { status: STATUS.failed, hasHalted: true, error: locate(error, run.place ?? {}) };
  } finally {
    batch.clear();
  }
}

function argumentsOf({ flags, filter, settings: { positional = [] } }: Program, batch: RecordBatch): string[] {
  // After `--` there could be no `--jsonargs`, so a space keeps a filter from passing for a flag.
  return [...flags, filter.replace(/^-[-a-z]/i, ' $&'), ...batch.fileNames, '--jsonargs', ...positional];
}

class Run implements Stdio {
  /** What is left of the variables' files, which jq reads before any input. */
  readonly #files: Buffer[];
  #hasReadAll = false;
  /** Where in the output the results of the record at hand begin. */
  #outputStart: number;
  /** What went to stderr since the last read. It may turn out to be an error's message, or that of `halt_error`. */
  #messages: Buffer[] = [];
  #hasFailed = false;

  constructor(
    private readonly program: Program,
    private readonly batch: RecordBatch,
    private readonly output: ByteSink,
    private readonly host: Host,
  ) {
    this.#files = [...program.files];
    this.#outputStart = output.length;
  }

  /** A filter that has taken all its input at once fails at no record in particular. */
  get place(): ErrorDetails | undefined {
    const { place } = this.batch;
    return this.program.settings.slurp || (this.program.needsAll && this.#hasReadAll) ? undefined : place;
  }

  read(target: Buffer): number {
    if (this.#files.length > 0) return this.#readFile(target);
    // Left alone, jq would go on after a failure, and forget it.
    if (this.#hasFailed) return 0;
    if (this.#messages.length > 0) this.#passOnMessages();
    if (!this.program.needsAll) this.#outputStart = this.output.length;
    this.host.refill?.();
    this.#hasReadAll = this.batch.isSpent;
    return this.batch.read(target);
  }

  #readFile(target: Buffer): number {
    const count = this.#files[0].copy(target);
    if (count === 0) this.#files.shift();
    else this.#files[0] = this.#files[0].subarray(count);
    return count;
  }

  write(bytes: Buffer): void {
    const { maxBuffer } = this.program;
    this.output.append(bytes);
    if (this.output.length - this.#outputStart > maxBuffer) throw overMaxBuffer("the filter's output", maxBuffer);
  }

  writeError(bytes: Buffer): void {
    // Under `--seq`, jq says this of empty input.
    if (bytes.includes('abandoned text at EOF at line 1, column 0')) return;
    if (!this.#hasFailed && bytes.toString('latin1', 0, 4) === 'jq: ') {
      this.#passOnMessages();
      this.#hasFailed = /^jq: (error|(ignoring )?parse error)/.test(bytes.toString('latin1'));
    }
    this.#messages.push(Buffer.from(bytes));
  }

  end(status: number): Ending {
    const hasHalted = !this.#hasReadAll && !this.#hasFailed;
    const isVerdict =
      this.program.settings.exitStatus &&
      (status === STATUS.falsy || status === STATUS.noOutput) &&
      (!hasHalted || this.program.needsAll);
    if (this.#hasFailed || (status !== STATUS.done && !isVerdict)) {
      return { status, hasHalted, error: this.#error(status) };
    }
    this.#passOnMessages();
    return { status, hasHalted };
  }

  #error(status: number): SluiceError {
    const message = Buffer.concat(this.#messages).toString().trimEnd();
    if (this.#hasFailed && status === STATUS.badFilter) {
      const lines = message.replace(/\njq: \d+ compile errors?$/, '').split('\n');
      const problems = lines.map((line) => printable(line.replace(/^jq: error: | at <top-level>(?=,)/g, '')));
      return jqFailure('OPTION', `the filter does not compile: ${problems.join('\n')}`, status);
    }
    const reason = printable(message.replace(FAILURE, '')) || 'the filter called halt_error';
    return jqFailure('VALUE', reason, this.#hasFailed ? STATUS.failed : status, this.place);
  }

  #passOnMessages(): void {
    if (this.#messages.length > 0) this.host.printMessage(Buffer.concat(this.#messages.splice(0)));
  }
}
