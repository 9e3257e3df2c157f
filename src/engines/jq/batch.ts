import { ByteSink } from '../../core/byte-sink.js';
import type { ErrorDetails } from '../../core/error.js';
import type { Place } from '../../core/text/position.js';
import { withoutStrays } from '../../core/text/utf8.js';
import { displayPath } from '../../core/wording.js';
import type { Program } from './program.js';

const [LF, OPEN_BRACKET, CLOSE_BRACKET, RS] = Buffer.from('\n[]\x1e');

export const STDIN = '<stdin>';

/** jq would take a name with a dash in front for a flag. */
const shownName = (path: string): string => (path === STDIN ? path : displayPath(path).replace(/^-/, './-'));

/** An entry of the index, in bytes. As objects, the entries of many small records would fill the heap. */
const ENTRY = { end: 0, file: 4, lineNumber: 8, column: 14, size: 20 };

export interface SentBatch {
  text: Uint8Array;
  index: Uint8Array;
  fileNames: string[];
}

/** Records that wait for real jq. It gets no more than one in each read, so we always know which it is working on. */
export class RecordBatch {
  readonly #text = new ByteSink();
  readonly #index = new ByteSink();
  #fileNames: string[] = [];
  #offset = 0;
  /** The entry of the record that was read last, and where its text ends. */
  #entry = -ENTRY.size;
  #end = 0;
  /** The file that jq has open. */
  #file = 0;
  /** jq takes up a record only at the end of its line. Raw text that it reads as a whole must stay as it is. */
  readonly #endsLines: boolean;
  readonly #isSequence: boolean;
  readonly #separatesFiles: boolean;

  constructor({ settings: { rawInput, slurp, seq = false }, traits }: Program) {
    this.#endsLines = !(rawInput && slurp);
    this.#isSequence = seq && !rawInput;
    this.#separatesFiles = traits.readsFileName;
  }

  /** The files that jq is to open in turn. They are one, unless the filter can tell them apart. */
  get fileNames(): string[] {
    return this.#separatesFiles && this.size > 0 ? this.#fileNames.map(shownName) : [STDIN];
  }

  get isSpent(): boolean {
    return this.#offset === this.size;
  }

  get text(): Buffer {
    return this.#text.bytes.subarray(0, this.size);
  }

  get size(): number {
    return this.#text.length;
  }

  /** Of the record that was read last. */
  get place(): ErrorDetails | undefined {
    if (this.#entry < 0) return undefined;
    const entry = this.#index.bytes.subarray(this.#entry);
    return {
      fileName: this.#fileNames[entry.readUInt32LE(ENTRY.file)],
      lineNumber: entry.readUIntLE(ENTRY.lineNumber, 6),
      column: entry.readUIntLE(ENTRY.column, 6),
    };
  }

  add(record: Buffer, isElement: boolean, fileName: string, { lineNumber, column }: Place): void {
    if (this.#isSequence) this.#text.byte(RS);
    if (isElement) this.#text.byte(OPEN_BRACKET);
    this.#text.append(withoutStrays(record));
    if (isElement) this.#text.byte(CLOSE_BRACKET);
    if (this.#endsLines && record.at(-1) !== LF) this.#text.byte(LF);

    if (this.#fileNames.at(-1) !== fileName) this.#fileNames.push(fileName);
    this.#index.reserve(ENTRY.size);
    const { bytes, length } = this.#index;
    bytes.writeUInt32LE(this.size, length + ENTRY.end);
    bytes.writeUInt32LE(this.#fileNames.length - 1, length + ENTRY.file);
    bytes.writeUIntLE(lineNumber, length + ENTRY.lineNumber, 6);
    bytes.writeUIntLE(column, length + ENTRY.column, 6);
    this.#index.length += ENTRY.size;
  }

  /** Returns 0 at the end of each of `fileNames`. */
  read(target: Buffer): number {
    if (this.isSpent) return 0;
    if (this.#separatesFiles && this.#offset === this.#end) {
      const previous = this.#file;
      this.#file = this.#index.bytes.readUInt32LE(this.#entry + ENTRY.size + ENTRY.file);
      if (this.#file !== previous) return 0;
    }
    if (this.#offset === this.#end) this.#end = this.#index.bytes.readUInt32LE((this.#entry += ENTRY.size) + ENTRY.end);
    const count = this.#text.bytes.copy(target, 0, this.#offset, this.#end);
    this.#offset += count;
    return count;
  }

  /** Takes the records out, for another thread. A mere view would be sent with all the memory behind it. */
  pack(): SentBatch {
    return {
      text: new Uint8Array(this.#text.take()),
      index: new Uint8Array(this.#index.take()),
      fileNames: this.#fileNames,
    };
  }

  unpack({ text, index, fileNames }: SentBatch): void {
    this.clear();
    this.#text.append(Buffer.from(text));
    this.#index.append(Buffer.from(index));
    this.#fileNames = fileNames;
  }

  clear(): void {
    this.#text.length = this.#index.length = this.#offset = this.#end = this.#file = 0;
    this.#entry = -ENTRY.size;
    this.#fileNames = [];
  }
}
