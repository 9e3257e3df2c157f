import { decode } from '../text/utf8.js';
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

/** A date as text would name the host's zone, and bytes would be a list of numbers. */
export function plain(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON();
  return value instanceof Uint8Array ? decode(Buffer.from(value)) : value;
}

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
