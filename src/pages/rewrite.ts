import { type Heading, Outline } from './outline.js';
import { isHarmless, pageUrl } from './urls.js';

// Heading ids and links are set in the rendered HTML, because one pass over it costs a fraction of a walk
// of the tree. That is exact as long as every tag that the pass acts on is the renderer's own. Text and code
// have their `<` escaped; attribute values do not, so their tags are stepped over whole; and raw HTML that
// could be mistaken is marked beforehand.

export interface RewriteSettings {
  headingIds: boolean;
  links: boolean;
  html: 'keep' | 'escape';
}

export interface Rewritten {
  content: string;
  headings: Heading[];
}

const anyOf = (flags: string, ...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), flags);

const TOKEN = anyOf(
  'g',
  // The lookahead spares a match for the commonest tags, which need no change and hide no `<`.
  /<(a href|img src|code class)="(?!(?:https?:|#|(?<=class="))[^"<]*"(?: alt="[^"<]*")?>)([^"]*)"(?: (?:alt|title)="[^"]*"){0,2}/,
  // Most headings hold nothing but text, and are taken in one match.
  /<h[1-6]>([^<\0]*)<\/h[1-6]>/,
  /<\/?(h[1-6])>/,
  /\0[^\0]*\0/,
);

const MISLEADING = anyOf(
  '',
  /<h[1-6]>/,
  // A closing tag misleads only inside a heading, which a line that starts with such a tag is not.
  /<\/h[1-6]>(?<!(?:^|\n)(?:<h[1-6] [^\n]{0,300})?<\/h[1-6]>)/,
  /<a href="(?!https?:)[^"]*\.[mM](?:[dD]|[aA][rR][kK])/,
  // A value that is left open would run on into the renderer's tags.
  /<(?:a href|img src|code class)="(?![^"<>\n]*"(?: (?:alt|title)="[^"<>\n]*"){0,2}(?! (?:alt|title)="))/,
);

/** Whether the raw HTML of this markdown has to go through `markRaw`. */
export function mayMisleadRewrite(source: string): boolean {
  return source.includes('<') && MISLEADING.test(source);
}

/** Makes `rewrite` leave some HTML as it is. */
export function markRaw(html: string): string {
  // A final line end stays last, or the renderer would add another.
  return `\0${html.replaceAll('\0', '\ufffd').replace(/\n?$/, '\0$&')}`;
}

export function rewrite(html: string, settings: RewriteSettings): Rewritten {
  const outline = new Outline(html, settings.headingIds);
  let done = '';
  let heading: { before: string; start: number } | undefined;
  let copied = 0;

  const splice = (start: number, end: number, text: string): void => {
    done += html.slice(copied, start) + text;
    copied = end;
  };

  TOKEN.lastIndex = 0;
  for (let token; (token = TOKEN.exec(html));) {
    const { 0: text, 1: opening, 2: url, 3: plainHeading, 4: headingTag, index } = token;
    const end = index + text.length;
    if (opening) {
      const attribute = newAttribute(opening, url, settings);
      if (attribute !== undefined) splice(index, index + `<${opening}="${url}"`.length, attribute);
    } else if (text[0] === '\0') {
      splice(index, end, text.slice(1, -1));
    } else if (plainHeading !== undefined) {
      const id = outline.add(Number(text[2]), plainHeading);
      if (id) splice(index + '<h1'.length, index + '<h1'.length, ` id="${id}"`);
    } else if (text[1] !== '/') {
      // The id is known only at the closing tag, so what lies between is gathered apart.
      splice(index, end, '');
      heading = { before: done, start: end };
      done = '';
    } else if (heading) {
      const id = outline.add(Number(headingTag[1]), html.slice(heading.start, index));
      done = `${heading.before}<${headingTag}${id && ` id="${id}"`}>${done}`;
      heading = undefined;
    }
  }
  return { content: done + html.slice(copied), headings: outline.headings };
}

/** What replaces a tag's name and first attribute, if anything. */
function newAttribute(opening: string, url: string, { links, html }: RewriteSettings): string | undefined {
  if (opening === 'code class') return;
  const isImage = opening === 'img src';
  if (html === 'escape' && !isHarmless(url, isImage)) return isImage ? '<img' : '<a';
  const target = links && !isImage ? pageUrl(url) : url;
  return target === url ? undefined : `<a href="${target}"`;
}
