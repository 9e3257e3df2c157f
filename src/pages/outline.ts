import { textContent } from './html.js';
import { fromView, toView } from './page-editor.js';
import { asciiSlug, slugOf, Slugs } from './slugs.js';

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

/** Gives the headings of a page their ids. It reads `PageEditor.view`, and makes text only when asked for it. */
export class Outline {
  readonly #found: { depth: number; start: number; end: number; id: string }[] = [];
  readonly #view: string;
  readonly #ids?: Slugs;

  constructor(view: string, withIds: boolean) {
    this.#view = view;
    this.#ids = withIds ? new Slugs() : undefined;
  }

  /** Takes the stretch between a heading's tags, and returns its id in the form of the view. */
  add(depth: number, start: number, end: number, bytes: Buffer): string {
    const id = this.#ids ? this.#freeId(this.#ids, this.#slug(start, end, bytes)) : '';
    this.#found.push({ depth, start, end, id });
    return id;
  }

  headings(): Heading[] {
    return this.#found.map(({ depth, start, end, id }) => {
      const text = textContent(this.#html(start, end).replace(FOOTNOTE_MARK, ''));
      return { depth, text: text.replaceAll('\n', ' ').trim(), id: fromView(id) };
    });
  }

  #html(start: number, end: number): string {
    return fromView(this.#view.slice(start, end));
  }

  #slug(start: number, end: number, bytes: Buffer): string {
    return asciiSlug(this.#view, bytes, start, end) ?? toView(slugOf(textContent(this.#html(start, end))));
  }

  #freeId(ids: Slugs, slug: string): string {
    const id = ids.next(slug);
    return FOOTNOTE_ID.test(id) && this.#view.includes(` id="${id}"`) ? this.#freeId(ids, slug) : id;
  }
}
