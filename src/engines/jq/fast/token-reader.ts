import type { Token } from '../tokens.js';
import { decline } from './decline.js';

const END: Token = { kind: 'sign', text: '' };
/** A function's body is read again at each call, so a short filter could otherwise take very long. */
const MOST_READS = 20_000;

export class TokenReader {
  at = 0;
  #reads = 0;

  constructor(readonly tokens: Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? END;
  }

  take(): Token {
    if (++this.#reads > MOST_READS) decline();
    return this.tokens[this.at++] ?? END;
  }

  skip(text: string): boolean {
    return this.peek().text === text && Boolean(this.take());
  }

  /** The empty text stands for the end. */
  expect(text: string): void {
    if (!this.skip(text)) decline();
  }

  /** One item or more. */
  list<Item>(read: (index: number) => Item, separator: string, closing: string): Item[] {
    const items: Item[] = [];
    do items.push(read(items.length));
    while (this.skip(separator));
    this.expect(closing);
    return items;
  }
}

export const startsString = ({ kind, text }: Token): boolean =>
  (kind === 'string' || kind === 'fragment') && text.startsWith('"');

/** The text of a string, or of its piece between two interpolations. jq has its own ways with half a surrogate pair. */
export function textOf({ text }: Token): string {
  try {
    const value = JSON.parse(`"${text.slice(1, text.endsWith('\\(') ? -2 : -1)}"`) as string;
    return value.isWellFormed() && /^.(?:[^\\]|\\.)*(?:"|\\\()$/s.test(text) ? value : decline();
  } catch {
    return decline();
  }
}
