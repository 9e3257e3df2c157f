import { Outline } from './outline.js';
import type { PageEditor } from './page-editor.js';
import type { HtmlMode } from './raw-html.js';
import { isHarmless, pageUrl } from './urls.js';

// Heading ids and links are set in the rendered HTML, because one pass over it costs a fraction of a walk
// of the tree. That is exact as long as every tag that the pass acts on is the renderer's own. Text and code
// have their `<` escaped; attribute values do not, so their tags are stepped over whole; and raw HTML that
// could be mistaken is set apart beforehand: see raw-html.ts.

export interface RewriteSettings {
  headingIds: boolean;
  /** A heading with an id ends in a link to itself. */
  headingLinks?: boolean;
  links: boolean;
  html: HtmlMode;
}

export interface Rewritten {
  content: Buffer;
  outline: Outline;
  /** How many tags were met, opening and closing. */
  tags: number;
  /** How many of them were capitalised heading tags. */
  restored: number;
}

const [A, C, H, I, CAPITAL_H] = Buffer.from('achiH');
const [ONE, SIX] = Buffer.from('16');
const [RAW_MARK, SPACE, SLASH, GREATER] = Buffer.from('\0 />');

/** The lookahead spares a match for the commonest tags, which need no change and hide no `<`. */
const TAG_WITH_VALUES =
  /<(a href|img src|code class)="(?!(?:https?:|#|(?<=class="))[^"<]*"(?: alt="[^"<]*")?>)([^"]*)"(?: (?:alt|title)="[^"]*"){0,2}/y;

/** With `capitalised`, it also undoes `capitaliseHeadingTags`. */
export function rewrite(page: PageEditor, settings: RewriteSettings, capitalised = false): Rewritten {
  const { view } = page;
  const outline = new Outline(page, settings.headingIds);
  let headingStart = -1;
  let idPlace = 0;
  let tags = 0;
  let restored = 0;

  // A pattern for the tags that matter takes longer to pass over the text between them.
  for (let at = view.indexOf('<'); at >= 0; at = view.indexOf('<', at + 1)) {
    tags++;
    const { bytes } = page.result;
    const first = bytes[at + 1];
    const name = first === SLASH ? at + 2 : at + 1;
    const letter = bytes[name];
    if (letter === H || letter === CAPITAL_H) {
      const digit = bytes[name + 1];
      if (digit < ONE || digit > SIX || bytes[name + 2] !== GREATER || name + 2 >= view.length) continue;
      if (letter === CAPITAL_H) {
        if (capitalised) bytes[name] = H;
        restored++;
      } else if (first !== SLASH) {
        headingStart = at + '<h1>'.length;
        idPlace = page.keep(at + '<h1'.length);
      } else if (headingStart >= 0) {
        const heading = outline.add(digit - ONE + 1, headingStart, at, idPlace);
        if (settings.headingLinks) appendLink(page, at, outline.idOf(heading));
        headingStart = -1;
      }
    } else if (first === A || first === I || (first === C && bytes[at + '<code'.length] === SPACE)) {
      at = rewriteValues(page, at, settings);
    } else if (first === RAW_MARK) {
      at = unmarkRaw(page, at);
    }
  }
  return { content: page.finish(), outline, tags, restored };
}

function appendLink(page: PageEditor, end: number, id: string): void {
  if (id === '') return;
  page.keep(end);
  page.result.text(`<a class="anchor" href="#${id}" aria-label="Link here"></a>`);
}

/** Returns the last offset that it has dealt with. */
function rewriteValues(page: PageEditor, start: number, settings: RewriteSettings): number {
  TAG_WITH_VALUES.lastIndex = start;
  const match = TAG_WITH_VALUES.exec(page.view);
  if (!match) return start;
  const { 0: tag, 1: opening, 2: url } = match;
  const attribute = newAttribute(opening, url, settings);
  if (attribute !== undefined) page.replace(start, start + `<${opening}="${url}"`.length, attribute);
  return start + tag.length - 1;
}

/** Returns the offset of the closing mark. */
function unmarkRaw(page: PageEditor, start: number): number {
  const end = page.view.indexOf('\0', start + 2);
  page.replace(start, start + 2, '');
  page.replace(end, end + 1, '');
  return end;
}

/** What replaces a tag's name and first attribute, if anything. */
function newAttribute(opening: string, url: string, { links, html }: RewriteSettings): string | undefined {
  if (opening === 'code class') return;
  const isImage = opening === 'img src';
  if (html === 'escape' && !isHarmless(url, isImage)) return isImage ? '<img' : '<a';
  const target = links && !isImage ? pageUrl(url) : url;
  return target === url ? undefined : `<a href="${target}"`;
}
