import { SluiceError } from '../../core/error.js';
import { isHtml } from './values.js';

const CHARACTERS: Record<string, string | undefined> = {
  ...{ '&amp;': '&', '&lt;': '<', '&gt;': '>' },
  ...{ '&quot;': '"', '&#34;': '"', '&#39;': "'", '&#x27;': "'" },
};
const PRIVATE = /\p{Private_Use}/gu;
const TOKEN =
  /<(script|style)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)|<[a-z/!?][^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*>|&#?\w+;|\p{Private_Use}/gisu;

/** Turns HTML into text in which a private-use character stands for each tag or entity, and back. */
export class HtmlTokens {
  readonly #characters = new Map<string, string>();
  readonly #tokens = new Map<string, string>();

  hideIn(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.hideIn(item));
    if (isHtml(value)) return value.html.replace(TOKEN, (token) => CHARACTERS[token] ?? this.#characterFor(token));
    return typeof value === 'string' ? value.replace(PRIVATE, (token) => this.#characterFor(token)) : value;
  }

  /** For text that is searched for. */
  hideKnown(text: string): string {
    return text.replace(TOKEN, (token) => this.#characters.get(token) ?? token);
  }

  restore(text: string): string {
    return text.replace(PRIVATE, (character) => this.#tokens.get(character) ?? character);
  }

  #characterFor(token: string): string {
    let character = this.#characters.get(token);
    if (character === undefined) {
      // Unicode has 6,400 such characters from U+E000, and 65,534 from U+F0000.
      const index = this.#characters.size;
      if (index >= 70_000) throw new SluiceError('LIMIT', 'a filter gets more than 70,000 different tags');
      character = String.fromCodePoint(index < 6400 ? 0xe000 + index : 0xf0000 + index - 6400);
      this.#characters.set(token, character);
      this.#tokens.set(character, token);
    }
    return character;
  }
}
