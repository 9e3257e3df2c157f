import { ByteSink } from '../convert/byte-sink.js';
import type { ErrorDetails } from '../convert/error.js';
import { withoutStrays } from '../text/utf8.js';

const [LF, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('\n[]');

/** Records that wait for real jq. It gets no more than one in each read, so we always know which it is working on. */
export class Batch {
  readonly #text = new ByteSink();
  #ends: number[] = [];
  #places: ErrorDetails[] = [];
  #offset = 0;
  #current = -1;

  /** jq takes up a value only at the end of its line. Raw lines bring their own. */
  constructor(private readonly endsLines: boolean) {}

  get size(): number {
    return this.#text.length;
  }

  /** Of the record that was read last. */
  get place(): ErrorDetails | undefined {
    return this.#places[this.#current];
  }

  add(record: Buffer, isElement: boolean, place: ErrorDetails): void {
    if (isElement) this.#text.byte(OPEN_BRACKET);
    this.#text.append(withoutStrays(record));
    if (isElement) this.#text.byte(CLOSE_BRACKET);
    if (this.endsLines) this.#text.byte(LF);
    this.#ends.push(this.#text.length);
    this.#places.push(place);
  }

  read(target: Buffer): number {
    if (this.#offset === this.size) return 0;
    if (this.#current < 0 || this.#offset === this.#ends[this.#current]) this.#current++;
    const count = this.#text.bytes.copy(target, 0, this.#offset, this.#ends[this.#current]);
    this.#offset += count;
    return count;
  }

  clear(): void {
    this.#text.length = this.#offset = 0;
    this.#ends = [];
    this.#places = [];
    this.#current = -1;
  }
}
