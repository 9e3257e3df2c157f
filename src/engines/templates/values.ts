import { liquid } from './liquid.js';

/** A value on its way out that has to be escaped, once its promises and streams have given their text. */
export class Unescaped {
  constructor(readonly value: unknown) {}
}

/** HTML that is written as it is. To comparisons and filters it is a string. */
export interface Html {
  valueOf(): string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };

/** As Liquid's `escape` does: with both quotes, since a template may put a value in either. */
export const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character]);

const PLAIN_PROTOTYPES: unknown[] = [Object.prototype, Array.prototype, null];

/** An array or an object that is no instance of a class, and so holds nothing but its entries. */
export const isPlainData = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && PLAIN_PROTOTYPES.includes(Object.getPrototypeOf(value));

let HtmlDrop: (new (text: string) => Html) | undefined;

export function html(text: string): Html {
  HtmlDrop ??= class extends liquid().Drop {
    constructor(private readonly text: string) {
      super();
    }
    override valueOf(): string {
      return this.text;
    }
  };
  return new HtmlDrop(text);
}

export const isHtml = (value: unknown): value is Html => HtmlDrop !== undefined && value instanceof HtmlDrop;
