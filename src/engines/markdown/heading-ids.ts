import { slug } from 'github-slugger';
import type { ByteSink } from '../../core/byte-sink.js';
import { endOfMarkup, textContent } from './html.js';
import type { PageEditor } from './page-editor.js';

// github-slugger's ids, made as bytes in the page. As strings they would cost a fifth as much as parsing it.

const [AMPERSAND, LESS] = Buffer.from('&<');
const FOOTNOTE_ID = /^(?:footnote-label$|user-content-fn)/;
const FOOTNOTE_INITIALS = [...Buffer.from('fu')];

/** For each ASCII character, what it becomes; 0 if it is dropped. */
const BECOMES = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code).toLowerCase().replace(' ', '-');
  return /[\w-]/.test(character) ? character.charCodeAt(0) : 0;
});

/** Where an id stands in the result, and the last number that was tried to tell a repeat from it. */
interface Taken {
  start: number;
  length: number;
  repeats: number;
}

export class HeadingIds {
  /** By a hash of the id, or the next free number after it. */
  readonly #taken = new Map<number, Taken>();

  constructor(private readonly page: PageEditor) {}

  /** Appends to the result an id that the page has nowhere else, for the heading whose content is a stretch of it. */
  append(start: number, end: number): void {
    const { page } = this;
    const { result } = page;
    const id = result.length;
    if (!appendAsciiSlug(page, start, end)) result.text(slug(textContent(page.text(start, end))));
    const slugEnd = result.length;
    const earlier = this.#take(result, id);
    if (!earlier && !this.#isFootnotes(id)) return;
    const first = earlier ?? { repeats: 0 };
    do {
      result.length = slugEnd;
      result.text(`-${++first.repeats}`);
    } while (this.#take(result, id) ?? this.#isFootnotes(id));
  }

  /** Records the id that ends the result. If it was taken already, it returns that record. */
  #take({ bytes, length: end }: ByteSink, start: number): Taken | undefined {
    const length = end - start;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 0x01000193) ^ bytes[at]) & 0x3fffffff;
    for (let other; (other = this.#taken.get(hash)); hash++) {
      let same = 0;
      while (same < length && bytes[start + same] === bytes[other.start + same]) same++;
      if (same === length && other.length === length) return other;
    }
    this.#taken.set(hash, { start, length, repeats: 0 });
    return undefined;
  }

  #isFootnotes(start: number): boolean {
    const { result, view } = this.page;
    if (!FOOTNOTE_INITIALS.includes(result.bytes[start])) return false;
    const id = result.bytes.toString('latin1', start, result.length);
    return FOOTNOTE_ID.test(id) && view.includes(` id="${id}"`);
  }
}

/** Says whether the text was plain ASCII, and appends nothing if not. github-slugger's pattern for the rest is slow. */
function appendAsciiSlug({ result, view }: PageEditor, start: number, end: number): boolean {
  result.reserve(end - start);
  const { bytes } = result;
  let { length } = result;
  for (let at = start; at < end;) {
    const code = bytes[at];
    if (code >= 0x80 || code === AMPERSAND) return false;
    if (code === LESS) {
      if (view.startsWith('<math', at)) return false;
      at = endOfMarkup(view, at);
      if (at === 0 || at > end) return false;
    } else {
      if (BECOMES[code] !== 0) bytes[length++] = BECOMES[code];
      at++;
    }
  }
  result.length = length;
  return true;
}
