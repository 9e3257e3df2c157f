import { liquid } from './liquid.js';

/** A value on its way out that has to be escaped, once its promises and streams have given their text. */
export class Unescaped {
  constructor(readonly value: unknown) {}
}

/** A string that needs no more escaping. */
export interface Html {
  /** What goes into a page in place of the escaped string. */
  readonly html: string;
  /** If not, it is text that has been escaped. */
  readonly hasTags: boolean;
  /** The string as plain Liquid has it, for comparisons, `raw` and `escape: false`. */
  valueOf(): string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };

/** As Liquid's `escape` does: with both quotes, since a template may put a value in either. */
export const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character]);

const PLAIN_PROTOTYPES: unknown[] = [Object.prototype, Array.prototype, null];

/** An array or an object that is no instance of a class, and so holds nothing but its entries. */
export const isPlainData = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && PLAIN_PROTOTYPES.includes(Object.getPrototypeOf(value));

let HtmlDrop: (new (text: string, html: string, hasTags: boolean) => Html) | undefined;

export function html(text: string, inPage = text, hasTags = true): Html {
  HtmlDrop ??= class extends liquid().Drop {
    constructor(
      private readonly text: string,
      readonly html: string,
      readonly hasTags: boolean,
    ) {
      super();
    }
    override valueOf(): string {
      return this.text;
    }
    override toString(): string {
      return this.text;
    }
    toJSON(): string {
      return this.text;
    }
  };
  return new HtmlDrop(text, inPage, hasTags);
}

export const isHtml = (value: unknown): value is Html => HtmlDrop !== undefined && value instanceof HtmlDrop;
