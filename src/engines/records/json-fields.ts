import { jsonString } from './json-scanner.js';

/** A place that dotted paths pass through or end at. Its children are indexed like the names. */
interface PathNode {
  field?: string;
  children: (PathNode | undefined)[];
}

/** As in `\u0061`. */
const MOST_BYTES_PER_UNIT = 6;

/**
 * Follows a document's structure, to tell which values some fields select. A field matches as a key at any depth;
 * one with dots also as a path from the top, which skips array levels. An array's elements share its field.
 */
export class JsonFields {
  /** The field that selects the value at hand. */
  current?: string;
  /** No longer token can be a key that matters. */
  readonly longestKey: number;

  readonly #unseen: Set<string>;
  /** The fields, and after them the other keys along their paths. */
  readonly #names: string[];
  readonly #spellings: Buffer[];
  readonly #fieldCount: number;
  #node?: PathNode;
  /** For each open object or array, what `current` and `#node` were where it began. */
  readonly #outerFields: (string | undefined)[] = [];
  readonly #outerNodes: (PathNode | undefined)[] = [];

  constructor(fields: readonly string[]) {
    const paths = fields.map((field) => field.split('.')).filter((keys) => keys.length > 1);
    this.#unseen = new Set(fields);
    this.#fieldCount = this.#unseen.size;
    this.#names = [...new Set([...fields, ...paths.flat()])];
    this.#spellings = this.#names.map((name) => Buffer.from(name));
    this.longestKey = Math.max(...this.#names.map(({ length }) => length)) * MOST_BYTES_PER_UNIT + 2;
    for (const keys of paths) {
      let node = (this.#node ??= { children: [] });
      for (const key of keys) node = node.children[this.#names.indexOf(key)] ??= { children: [] };
      node.field = keys.join('.');
    }
  }

  /** The fields that have not matched so far. */
  get unseen(): string[] {
    return [...this.#unseen];
  }

  /** Whether a path goes on into the value at hand. */
  get leadsFurther(): boolean {
    return this.#node !== undefined && this.#node.children.length > 0;
  }

  open(): void {
    this.#outerFields.push(this.current);
    this.#outerNodes.push(this.#node);
  }

  close(): void {
    this.current = this.#outerFields.pop();
    this.#node = this.#outerNodes.pop();
  }

  /** Takes a key's token, whose bytes it reads only if there are at most `longestKey`. */
  key(bytes: Buffer, start: number, end: number, isVerbatim: boolean): void {
    this.current = this.#node = undefined;
    if (end - start > this.longestKey) return;
    const name = isVerbatim
      ? this.#nameSpelled(bytes, start + 1, end - start - 2)
      : this.#names.indexOf(jsonString(bytes, start, end));
    if (name < 0) return;
    this.#node = this.#outerNodes[this.#outerNodes.length - 1]?.children[name];
    if (name < this.#fieldCount) this.#select(this.#names[name]);
    if (this.#node?.field !== undefined) this.#select(this.#node.field);
  }

  #select(field: string): void {
    this.current = field;
    if (this.#unseen.size > 0) this.#unseen.delete(field);
  }

  #nameSpelled(bytes: Buffer, start: number, length: number): number {
    for (let name = 0; name < this.#spellings.length; name++) {
      const spelling = this.#spellings[name];
      if (spelling.length !== length) continue;
      let same = 0;
      while (same < length && spelling[same] === bytes[start + same]) same++;
      if (same === length) return name;
    }
    return -1;
  }
}
