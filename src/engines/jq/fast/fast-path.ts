import type { ByteSink } from '../../../core/byte-sink.js';
import { maxBufferOf } from '../../../core/limits.js';
import { STATUS } from '../failure.js';
import type { Settings } from '../options.js';
import type { Token } from '../tokens.js';
import type { Variables } from '../variables.js';
import { attempt, decline } from './decline.js';
import type { Filter } from './filter.js';
import { slurp } from './json.js';
import { Parser } from './parser.js';
import { Printer } from './printer.js';
import { Tape } from './tape.js';
import { DEEPEST, isTruthy } from './values.js';

/** The tape counts in 32 bits. */
const LONGEST = 2 ** 31 - 1;

/** Runs a common filter in JavaScript, on the records for which that gives exactly jq's bytes. */
export class FastPath {
  private constructor(
    private readonly filter: Filter,
    private readonly printer: Printer,
    private readonly maxBuffer: number,
  ) {}

  static of(tokens: Token[], variables: Variables, settings: Settings): FastPath | undefined {
    // jq refuses an argument with half a surrogate pair, even one that the filter never uses.
    if (variables.some(([, json]) => /\\ud[89a-f]/i.test(json))) return undefined;
    const filter = attempt(() => new Parser(tokens, variables).parse());
    return filter && new FastPath(filter, new Printer(settings), maxBufferOf(settings));
  }

  /** Writes a record's results and returns jq's exit code under `-e`. If it declines, it does neither. */
  run(tape: Tape, isElement: boolean, output: ByteSink): number | undefined {
    if (tape.depth > DEEPEST || tape.bytes.length > LONGEST || tape.hasHalfSurrogate()) return undefined;
    const start = output.length;
    const status = attempt(() => {
      let last: number = STATUS.noOutput;
      this.filter.run(isElement ? [Tape.ROOT] : Tape.ROOT, tape, (result) => {
        this.printer.print(result, tape, output);
        if (output.length - start > this.maxBuffer) decline();
        last = isTruthy(result, tape) ? STATUS.done : STATUS.falsy;
      });
      return last;
    });
    if (status === undefined) output.length = start;
    return status;
  }

  /** As `run`, on one array of all the values in the text. */
  runSlurped(text: Buffer, output: ByteSink): number | undefined {
    const tape = attempt(() => slurp(text));
    return tape && this.run(tape, false, output);
  }
}
