import { escapeHtml } from './html.js';
import type { Heading } from './outline.js';
import { PAGE_STYLE } from './page-style.js';

/** Everything but `content` is plain text. */
export interface PageParts {
  title: string;
  content: Buffer;
  /** What the table of contents is made from. */
  headings?: Heading[];
  /** Puts the title above the content, as its heading. */
  showsTitle?: boolean;
  lang?: string;
  description?: string;
}

const FEWEST_ENTRIES = 2;
const RIGHT_TO_LEFT = /^(?:ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b(?!-Latn)|-(?:Arab|Hebr)\b/i;
const END = Buffer.from('</main>\n</body>\n</html>\n');
let sharedHead: Buffer | undefined;

/** Any HTML fragment as a whole page, under a heading. The title is plain text. */
export function wrapInPage(title: string, html: string): string {
  return builtInPage({ title, content: Buffer.from(html), showsTitle: true }).toString();
}

/** A page that needs no other file and no script. */
export function builtInPage({ title, content, headings = [], showsTitle, lang, description }: PageParts): Buffer {
  const name = escapeHtml(title || 'Untitled');
  const contents = tableOfContents(headings);
  const start = `<!doctype html>\n<html${lang ? languageAttributes(lang) : ''}>\n`;
  const middle =
    `<title>${name}</title>\n` +
    (description ? `<meta name="description" content="${escapeHtml(description)}">\n` : '') +
    `</head>\n<body${contents && ' class="has-contents"'}>\n${contents}<main>\n` +
    (showsTitle ? `<h1>${name}</h1>\n` : '');
  return Buffer.concat([Buffer.from(start), (sharedHead ??= makeSharedHead()), Buffer.from(middle), content, END]);
}

export function languageAttributes(lang: string): string {
  return ` lang="${escapeHtml(lang)}"${RIGHT_TO_LEFT.test(lang) ? ' dir="rtl"' : ''}`;
}

/** The empty icon keeps browsers from asking for /favicon.ico. */
function makeSharedHead(): Buffer {
  return Buffer.from(`<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>${compact(PAGE_STYLE)}</style>
`);
}

/** Enough for our own style sheet, which has none of these marks in a string. */
function compact(css: string): string {
  return css
    .replace(/\/\*.*?\*\//g, '')
    .replace(/\s*([{};,>])\s*|(:) /g, '$1$2')
    .trim();
}

/** Lists the top two levels. A first heading that outranks all others is the page's title, and is left out. */
export function tableOfContents(headings: Heading[]): string {
  const linked = headings.filter(({ id, text }) => id && text);
  const startsWithTitle = linked.every(({ depth }, index) => index === 0 || depth > linked[0].depth);
  const sections = startsWithTitle && linked[0]?.depth === 1 ? linked.slice(1) : linked;
  const top = sections.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  const entries = sections.filter(({ depth }) => depth <= top + 1);
  if (entries.length < FEWEST_ENTRIES) return '';
  let items = '';
  for (const { depth, id, text } of entries) {
    items += `<li${depth > top ? ' class="sub"' : ''}><a href="#${id}">${escapeHtml(text)}</a></li>\n`;
  }
  return `<nav class="contents"><details><summary>On this page</summary><ul>\n${items}</ul></details></nav>\n`;
}
