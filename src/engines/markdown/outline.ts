import { HeadingIds } from './heading-ids.js';
import { textContent } from './html.js';
import type { PageEditor } from './page-editor.js';

export interface Heading {
  /** From 1 to 6. */
  depth: number;
  /** Plain text: escape it before it goes into a page. */
  text: string;
  /** Empty if the heading has none. */
  id: string;
}

/** A heading's content in the original, and its id in the result. */
interface Found {
  depth: number;
  start: number;
  end: number;
  idStart: number;
  idEnd: number;
}

/** In a heading's text, a footnote's number is nothing, and a `<br>` parts two words. */
const NOTE_OR_BREAK = /<sup><a href="#user-content-fn-[^"]*"[^<]*<\/a><\/sup>|(<br\s*\/?>\s*)/gi;
const standIn = (_: string, lineBreak?: string): string => (lineBreak ? ' ' : '');

/** Gives the headings of a page their ids. It keeps only their places, and makes text when asked for it. */
export class Outline {
  readonly #found: Found[] = [];
  readonly #ids?: HeadingIds;

  constructor(
    private readonly page: PageEditor,
    withIds: boolean,
  ) {
    this.#ids = withIds ? new HeadingIds(page) : undefined;
  }

  /** Takes the stretch between a heading's tags, and puts its `id` attribute at a place that `keep` gave. */
  add(depth: number, start: number, end: number, place: number): Found {
    const found = { depth, start, end, idStart: 0, idEnd: 0 };
    this.#found.push(found);
    if (!this.#ids) return found;
    const { page } = this;
    const { result } = page;
    // Only an edit inside the heading has gone past the place.
    const rest = place < result.length ? Buffer.from(result.bytes.subarray(place, result.length)) : undefined;
    result.length = place;
    page.append(' id="');
    found.idStart = result.length;
    this.#ids.append(start, end);
    found.idEnd = result.length;
    if (found.idEnd > found.idStart) page.append('"');
    else result.length = place;
    if (rest) result.append(rest);
    return found;
  }

  idOf({ idStart, idEnd }: Found): string {
    return this.page.text(idStart, idEnd);
  }

  headings(): Heading[] {
    return this.#found.map((found) => {
      const text = textContent(this.page.text(found.start, found.end).replace(NOTE_OR_BREAK, standIn));
      return { depth: found.depth, text: text.replaceAll('\n', ' ').trim(), id: this.idOf(found) };
    });
  }
}
