import { ByteSink } from '../../core/byte-sink.js';
import { overMaxBuffer } from '../../core/limits.js';
import type { OnRecord, RecordReader } from './record-reader.js';

const LF = 0x0a;

/** For `-R`: each line is a record, with its line end if it has one. As in jq, a CR is a part of the line. */
export class RawRecords implements RecordReader {
  readonly #line = new ByteSink();
  #lineNumber = 1;

  constructor(
    private readonly maxBuffer: number,
    private readonly onRecord: OnRecord,
  ) {}

  write(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(LF, start) + 1 || chunk.length;
      this.#line.append(chunk.subarray(start, end));
      if (this.#line.length > this.maxBuffer) {
        throw overMaxBuffer('a line', this.maxBuffer, { lineNumber: this.#lineNumber });
      }
      if (chunk[end - 1] === LF) this.end();
      start = end;
    }
  }

  end(): void {
    if (this.#line.length === 0) return;
    const line = this.#line.take();
    this.onRecord(line, 0, line.length, false, { lineNumber: this.#lineNumber++, column: 1 });
  }
}
