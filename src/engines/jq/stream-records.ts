import { ByteSink } from '../../core/byte-sink.js';
import { overMaxBuffer } from '../../core/limits.js';
import type { Place } from '../../core/text/position.js';
import { type JsonListener, JsonScanner } from '../records/json-scanner.js';
import { JsonRecords, type Splitting } from './json-records.js';
import type { OnRecord, RecordReader } from './record-reader.js';

/** An open array with the index of its latest element, or an open object with its latest key. */
interface Level {
  isArray: boolean;
  count: number;
  key: string;
}

/**
 * For `--stream`: the records are `[path, leaf]` for each leaf, and `[path]` after a container's last. It holds no more
 * than the path and the token at hand. Its strings have a character for each byte.
 */
export class StreamRecords implements RecordReader, JsonListener {
  readonly #scanner: JsonScanner;
  /** Reads the records as text, which gives each a tape. */
  readonly #records: JsonRecords;
  readonly #held = new ByteSink();
  /** The offset of the first byte that is held. */
  #base = 0;
  readonly #levels: Level[] = [];
  #place!: Place;

  constructor(
    private readonly splitting: Splitting,
    onRecord: OnRecord,
  ) {
    this.#scanner = new JsonScanner(this, splitting);
    this.#records = new JsonRecords(
      { ...splitting, maxBuffer: Infinity },
      (bytes, start, end, isElement, _, hasNonFinite) =>
        onRecord(bytes, start, end, isElement, this.#place, hasNonFinite),
    );
  }

  write(chunk: Buffer): void {
    const held = this.#held;
    held.append(chunk);
    this.#scanner.write(chunk);

    const end = this.#base + held.length;
    const keepFrom = this.#scanner.tokenStart ?? end;
    this.#checkSize(keepFrom, end);
    if (keepFrom > this.#base) held.bytes.copyWithin(0, keepFrom - this.#base, held.length);
    held.length = end - keepFrom;
    this.#base = keepFrom;
  }

  end(): void {
    this.#scanner.end();
  }

  open(_start: number, isArray: boolean): void {
    this.#count();
    this.#levels.push({ isArray, count: 0, key: '' });
  }

  close(end: number): void {
    const { isArray, count } = this.#levels.at(-1)!;
    if (count > 0) this.#emit(end - 1);
    this.#levels.pop();
    if (count === 0) this.#emit(end - 1, isArray ? '[]' : '{}');
  }

  key(start: number, end: number): void {
    this.#levels.at(-1)!.key = this.#token(start, end);
  }

  scalar(start: number, end: number): void {
    this.#count();
    this.#emit(start, this.#token(start, end));
  }

  #count(): void {
    if (this.#levels.length > 0) this.#levels.at(-1)!.count++;
  }

  #token(start: number, end: number): string {
    this.#checkSize(start, end);
    return this.#held.bytes.toString('latin1', start - this.#base, end - this.#base);
  }

  #emit(offset: number, leaf?: string): void {
    const path = this.#levels.map(({ isArray, count, key }) => (isArray ? count - 1 : key)).join();
    this.#place = this.#scanner.placeOf(offset);
    this.#records.write(Buffer.from(leaf ? `[[${path}],${leaf}]` : `[[${path}]]`, 'latin1'));
  }

  #checkSize(start: number, end: number): void {
    const { maxBuffer } = this.splitting;
    if (end - start > maxBuffer) throw overMaxBuffer('a value', maxBuffer, this.#scanner.placeOf(start));
  }
}
