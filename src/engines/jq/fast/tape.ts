import { jsonString } from '../../records/json-scanner.js';
import { decline } from './decline.js';

export enum Kind {
  Array,
  Object,
  /** A scalar or a key whose bytes are its text. */
  Verbatim,
  Escaped,
}

/** The index of a value or a key on the tape. */
export type Node = number;

/** A node's slots: its kind, then its span, or for a container nothing and the node that follows it. */
const SLOTS = 3;
const LEAST_STEPS = 1_000_000;
const [BACKSLASH, U] = Buffer.from('\\u');

/** Where the tokens of one record are, in order. A filter can then look at a few of them, and copy the rest unread. */
export class Tape {
  static readonly ROOT: Node = 0;

  bytes: Buffer = Buffer.alloc(0);
  /** How deep the record nests. */
  depth = 0;
  #origin = 0;
  #slots = new Int32Array(SLOTS * 64);
  #length = 0;
  #stepsLeft = 0;
  readonly #open: Node[] = [];
  #escaped: Node[] = [];

  clear(): void {
    this.#length = this.depth = 0;
    if (this.#escaped.length > 0) this.#escaped = [];
  }

  open(isArray: boolean): void {
    this.depth = Math.max(this.depth, this.#open.push(this.#length));
    this.#add(isArray ? Kind.Array : Kind.Object, 0, 0);
  }

  close(): void {
    this.#slots[this.#open.pop()! + 2] = this.#length;
  }

  /** Offsets count from the start of the record. */
  scalar(start: number, end: number, isVerbatim: boolean): void {
    if (!isVerbatim) this.#escaped.push(this.#length);
    this.#add(isVerbatim ? Kind.Verbatim : Kind.Escaped, start, end);
  }

  /** Says where the finished record lies. */
  over(bytes: Buffer, origin: number): this {
    this.bytes = bytes;
    this.#origin = origin;
    this.#stepsLeft = LEAST_STEPS + this.#length * 2;
    return this;
  }

  /** Counts a value of an iteration. Work out of all proportion to the record goes to jq, which has limits and can be stopped. */
  step(): void {
    if (--this.#stepsLeft < 0) decline();
  }

  kind(node: Node): Kind {
    return this.#slots[node];
  }

  start(scalar: Node): number {
    return this.#origin + this.#slots[scalar + 1];
  }

  end(scalar: Node): number {
    return this.#origin + this.#slots[scalar + 2];
  }

  /** A container's first element or key, or the value of a key. */
  next(node: Node): Node {
    return node + SLOTS;
  }

  /** The node after this one and all that it holds. */
  after(node: Node): Node {
    return this.kind(node) <= Kind.Object ? this.#slots[node + 2] : node + SLOTS;
  }

  text(string: Node): string {
    const [start, end] = [this.start(string), this.end(string)];
    return this.kind(string) === Kind.Verbatim
      ? this.bytes.toString('utf8', start + 1, end - 1)
      : jsonString(this.bytes, start, end);
  }

  /** The value of a key, which is given as text and as UTF-8. The last of duplicates wins. */
  member(object: Node, name: string, spelling: Buffer): Node | null {
    let found = null;
    for (let key = this.next(object), end = this.after(object); key < end; key = this.after(this.next(key))) {
      if (this.kind(key) === Kind.Verbatim ? this.#spells(key, spelling) : this.text(key) === name) {
        found = this.next(key);
      }
    }
    return found;
  }

  /** Whether a string has an escape such as `\ud800` without its other half, which jq refuses or replaces. */
  hasHalfSurrogate(): boolean {
    return this.#escaped.some((node) => this.#mayHaveSurrogate(node) && !this.text(node).isWellFormed());
  }

  #mayHaveSurrogate(string: Node): boolean {
    for (let at = this.start(string), end = this.end(string); at < end; at++) {
      if (this.bytes[at] === BACKSLASH && this.bytes[++at] === U) return true;
    }
    return false;
  }

  #spells(key: Node, spelling: Buffer): boolean {
    const start = this.start(key) + 1;
    if (this.end(key) - 1 - start !== spelling.length) return false;
    for (let at = 0; at < spelling.length; at++) if (this.bytes[start + at] !== spelling[at]) return false;
    return true;
  }

  #add(kind: Kind, start: number, end: number): void {
    const at = this.#length;
    if (at === this.#slots.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.#slots);
      this.#slots = larger;
    }
    this.#slots[at] = kind;
    this.#slots[at + 1] = start;
    this.#slots[at + 2] = end;
    this.#length = at + SLOTS;
  }
}
