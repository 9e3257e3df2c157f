import { jsonString } from '../../records/json-scanner.js';
import { Budget } from './budget.js';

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
/** A container with more items than this is opened once, and not searched. */
export const FEW_ITEMS = 64;
const KEY_CACHE_SIZE = 1024;
const [BACKSLASH, U] = Buffer.from('\\u');

/** Where the tokens of one record are, in order. A filter can then look at a few of them, and copy the rest unread. */
export class Tape {
  static readonly ROOT: Node = 0;

  bytes: Buffer = Buffer.alloc(0);
  /** How deep the record nests. */
  depth = 0;
  /** The large containers that have been opened, as values.ts made them. */
  readonly opened = new Map<Node, unknown>();
  #origin = 0;
  #slots = new Int32Array(SLOTS * 64);
  #length = 0;
  readonly #budget = new Budget();
  readonly #keys = new Array<string>(KEY_CACHE_SIZE).fill('');
  readonly #open: Node[] = [];
  #escaped: Node[] = [];

  clear(): void {
    this.#length = this.depth = 0;
    if (this.opened.size > 0) this.opened.clear();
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
  over(bytes: Buffer, start: number, end: number): this {
    this.bytes = bytes;
    this.#origin = start;
    this.#budget.reset(end - start);
    return this;
  }

  /** Counts work on the record. A step is about what one value costs. */
  step(count = 1): void {
    this.#budget.spend(count);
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
    const start = this.start(string);
    const end = this.end(string);
    this.step((end - start) >> 6);
    return this.kind(string) === Kind.Verbatim
      ? this.bytes.toString('utf8', start + 1, end - 1)
      : jsonString(this.bytes, start, end);
  }

  /** Records repeat their keys, and to find one again is much cheaper than to decode it. */
  key(key: Node): string {
    if (this.kind(key) !== Kind.Verbatim) return this.text(key);
    const { bytes } = this;
    const start = this.start(key) + 1;
    const length = this.end(key) - 1 - start;
    const slot =
      (length * 961 + bytes[start] * 31 + bytes[start + (length >> 1)] * 7 + bytes[start + length - 1]) %
      KEY_CACHE_SIZE;
    const known = this.#keys[slot];
    let at = 0;
    while (at < known.length && known.charCodeAt(at) === bytes[start + at] && bytes[start + at] < 0x80) at++;
    return at === length && at === known.length ? known : (this.#keys[slot] = this.text(key));
  }

  /** The value of a key, or `undefined` if the object is too large to search. The last of duplicates wins. */
  member(object: Node, name: string): Node | null | undefined {
    let found = null;
    let count = 0;
    for (let key = this.next(object), end = this.after(object); key < end; key = this.after(this.next(key))) {
      if (++count > FEW_ITEMS) return undefined;
      if (this.#spells(key, name)) found = this.next(key);
    }
    return found;
  }

  /** Whether a string has an escape such as `\ud800` without its other half, which jq refuses or replaces. */
  hasHalfSurrogate(): boolean {
    return this.#escaped.some((node) => this.#mayHaveSurrogate(node) && !this.text(node).isWellFormed());
  }

  #mayHaveSurrogate(string: Node): boolean {
    const text = this.bytes.subarray(this.start(string), this.end(string));
    for (let at = text.indexOf(BACKSLASH); at >= 0; at = text.indexOf(BACKSLASH, at + 2)) {
      if (text[at + 1] === U) return true;
    }
    return false;
  }

  #spells(key: Node, name: string): boolean {
    if (this.kind(key) !== Kind.Verbatim) return this.text(key) === name;
    const start = this.start(key) + 1;
    const length = this.end(key) - 1 - start;
    if (length < name.length) return false;
    for (let at = 0; at < name.length; at++) {
      const unit = name.charCodeAt(at);
      if (unit >= 0x80) return this.text(key) === name;
      if (this.bytes[start + at] !== unit) return false;
    }
    return length === name.length;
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
