import { textContent } from './html.js';
import { Slugs } from './slugs.js';

export interface Heading {
  /** From 1 to 6. */
  depth: number;
  /** Plain text: escape it before it goes into a page. */
  text: string;
  /** Empty if the heading has none. */
  id: string;
}

const FOOTNOTE_ID = /^(?:footnote-label$|user-content-fn)/;
const FOOTNOTE_MARK = /<sup><a href="#user-content-fn-[^"]*"[^<]*<\/a><\/sup>/g;

/** Collects the headings of a page, and gives them their ids. */
export class Outline {
  readonly headings: Heading[] = [];
  readonly #page: string;
  readonly #ids?: Slugs;

  constructor(page: string, withIds: boolean) {
    this.#page = page;
    this.#ids = withIds ? new Slugs() : undefined;
  }

  /** Takes the HTML between a heading's tags, and returns its id. */
  add(depth: number, html: string): string {
    const shown = textContent(html);
    const id = this.#idFor(shown);
    const text = html.includes('<sup>') ? textContent(html.replace(FOOTNOTE_MARK, '')) : shown;
    this.headings.push({ depth, text: text.replaceAll('\n', ' ').trim(), id });
    return id;
  }

  #idFor(text: string): string {
    const id = this.#ids?.next(text) ?? '';
    return FOOTNOTE_ID.test(id) && this.#page.includes(` id="${id}"`) ? this.#idFor(text) : id;
  }
}
