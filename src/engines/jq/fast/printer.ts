import type { ByteSink } from '../../../core/byte-sink.js';
import type { Settings } from '../options.js';
import { Decimal } from './decimal.js';
import { decline } from './decline.js';
import { sortedKeys } from './order.js';
import { StringCopier } from './string-copier.js';
import { Kind, type Node, type Tape } from './tape.js';
import { DEEPEST, open, type Value } from './values.js';

const [LF, TAB, SPACE, QUOTE, COMMA, COLON, ZERO, DELETE] = Buffer.from('\n\t ",:0\x7f');
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE, BACKSLASH, E] = Buffer.from('[]{}\\e');
const LOWER_CASE = 0x20;
/** To look for duplicates among more keys, a Map is quicker than a list. */
const MOST_LISTED_KEYS = 64;

/** Writes results as jq does. What is spelled jq's way in the input is copied from there. */
export class Printer {
  #tape!: Tape;
  #sink!: ByteSink;
  readonly #strings = new StringCopier();
  readonly #hashes = new Int32Array(MOST_LISTED_KEYS);

  constructor(private readonly settings: Settings) {}

  print(value: Value, tape: Tape, sink: ByteSink): void {
    const { raw, join } = this.settings;
    this.#tape = tape;
    this.#sink = sink;
    const isContainer = typeof value === 'number' && tape.kind(value) <= Kind.Object;
    const text = (raw || join) && !isContainer ? open(value, tape) : undefined;
    if (typeof text === 'string') sink.text(text);
    else this.#value(value, 0);
    if (!join) sink.byte(LF);
  }

  #value(value: Value, depth: number): void {
    this.#tape.step();
    if (typeof value === 'number' && this.#copy(value, depth)) return;
    if (depth > DEEPEST) decline();
    const opened = open(value, this.#tape);
    if (typeof opened === 'string') this.#string(opened);
    else if (Array.isArray(opened)) this.#array(opened, depth);
    else if (opened instanceof Map) this.#object(opened, depth);
    else this.#word(opened instanceof Decimal ? opened.toString() : String(opened));
  }

  /** For a few bytes, a loop is quicker than a call into Node. */
  #word(text: string): void {
    const sink = this.#sink;
    sink.reserve(text.length);
    for (let at = 0; at < text.length; at++) sink.bytes[sink.length++] = text.charCodeAt(at);
  }

  #array(elements: Value[], depth: number): void {
    let count = 0;
    this.#sink.byte(OPEN_BRACKET);
    for (const element of elements) {
      this.#startItem(count++, depth);
      this.#value(element, depth + 1);
    }
    this.#close(CLOSE_BRACKET, count, depth);
  }

  #object(members: Map<string, Value>, depth: number): void {
    let count = 0;
    this.#sink.byte(OPEN_BRACE);
    const write = (value: Value, key: string): void => {
      this.#startItem(count++, depth);
      this.#string(key);
      this.#member(value, depth);
    };
    if (this.settings.sortKeys) for (const key of sortedKeys(members)) write(members.get(key)!, key);
    else members.forEach(write);
    this.#close(CLOSE_BRACE, count, depth);
  }

  /** Returns false, with nothing written, for a node that has to be opened. */
  #copy(node: Node, depth: number): boolean {
    const tape = this.#tape;
    const kind = tape.kind(node);
    if (kind > Kind.Object) return this.#copyScalar(tape.start(node), tape.end(node));
    if (kind === Kind.Array) return this.#copyArray(node, depth);
    if (this.settings.sortKeys || !this.#hasDistinctKeys(node)) return false;
    let count = 0;
    this.#sink.byte(OPEN_BRACE);
    for (let key = tape.next(node), end = tape.after(node); key < end; key = tape.after(tape.next(key))) {
      this.#startItem(count++, depth);
      this.#value(key, depth);
      this.#member(tape.next(key), depth);
    }
    this.#close(CLOSE_BRACE, count, depth);
    return true;
  }

  #copyArray(node: Node, depth: number): true {
    const tape = this.#tape;
    let count = 0;
    this.#sink.byte(OPEN_BRACKET);
    for (let element = tape.next(node), end = tape.after(node); element < end; element = tape.after(element)) {
      this.#startItem(count++, depth);
      this.#value(element, depth + 1);
    }
    this.#close(CLOSE_BRACKET, count, depth);
    return true;
  }

  /** jq respells a number that has an exponent or may get one, such as 0.0000001. */
  #copyScalar(start: number, end: number): boolean {
    const source = this.#tape.bytes;
    const sink = this.#sink;
    this.#tape.step((end - start) >> 6);
    if (source[start] === QUOTE) return this.#strings.copy(source, start, end, sink);
    const isNumber = source[start] <= COLON;
    if (isNumber && end - start > 8 && (source[start] === ZERO || source[start + 1] === ZERO)) return false;
    sink.reserve(end - start);
    const { bytes } = sink;
    let { length } = sink;
    for (let at = start; at < end; at++) {
      if (((bytes[length++] = source[at]) | LOWER_CASE) === E && isNumber) return false;
    }
    sink.length = length;
    return true;
  }

  /** It may say no in doubt. */
  #hasDistinctKeys(object: Node): boolean {
    const tape = this.#tape;
    const { bytes } = tape;
    let count = 0;
    for (let key = tape.next(object), end = tape.after(object); key < end; key = tape.after(tape.next(key))) {
      if (count === MOST_LISTED_KEYS || tape.kind(key) !== Kind.Verbatim) return false;
      let hash = 0;
      for (let at = tape.start(key), last = tape.end(key); at < last; at++) hash = (hash * 31 + bytes[at]) | 0;
      for (let earlier = 0; earlier < count; earlier++) if (this.#hashes[earlier] === hash) return false;
      this.#hashes[count++] = hash;
    }
    return true;
  }

  #string(text: string): void {
    const sink = this.#sink;
    this.#tape.step(text.length >> 6);
    sink.reserve(text.length * 2 + 2);
    const { bytes } = sink;
    let { length } = sink;
    bytes[length++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit === QUOTE || unit === BACKSLASH) bytes[length++] = BACKSLASH;
      bytes[length++] = unit;
      if (unit < SPACE || unit >= DELETE) {
        return void sink.text(JSON.stringify(text).replaceAll('\x7f', '\\u007f'));
      }
    }
    bytes[length++] = QUOTE;
    sink.length = length;
  }

  #member(value: Value, depth: number): void {
    this.#sink.byte(COLON);
    if (!this.settings.compact) this.#sink.byte(SPACE);
    this.#value(value, depth + 1);
  }

  #startItem(index: number, depth: number): void {
    if (index > 0) this.#sink.byte(COMMA);
    this.#newLine(depth + 1);
  }

  #close(bracket: number, count: number, depth: number): void {
    if (count > 0) this.#newLine(depth);
    this.#sink.byte(bracket);
  }

  #newLine(depth: number): void {
    const { compact, tab, indent = 2 } = this.settings;
    if (compact) return;
    this.#sink.byte(LF);
    for (let count = tab ? depth : depth * indent; count > 0; count--) this.#sink.byte(tab ? TAB : SPACE);
  }
}
