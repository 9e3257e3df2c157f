import { textContent } from './html.js';
import type { Heading } from './outline.js';

/** Comments are matched too, so that a heading inside one is passed over. */
const COMMENT_OR_HEADING = /<!--.*?(?:-->|$)|<h[1-6](?=[\s>])/gis;
const HEADING_END = /<\/h[1-6]>/i;
const ALT = /<img\s(?:[^<>"']|"[^"]*"|'[^']*')*?(?<=\s)alt\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i;

/** The title that a page's headings give it, if any. */
export function titleFrom(headings: Heading[], content: Buffer): string | undefined {
  return logoText(content) || headings.find(({ text }) => text)?.text;
}

/** If the first heading, which may be raw HTML, shows an image and no text: the image's `alt`. */
function logoText(content: Buffer): string | undefined {
  if (!content.includes('<img') && !content.includes('<IMG')) return;
  const html = content.toString();
  for (const { 0: found, index } of html.matchAll(COMMENT_OR_HEADING)) {
    if (found.startsWith('<!')) continue;
    const [heading] = html.slice(index).split(HEADING_END, 1);
    if (textContent(heading).replaceAll('&nbsp;', '').trim() !== '') return;
    const [, double, single, bare] = ALT.exec(heading) ?? [];
    const alt = (double ?? single ?? bare ?? '').replaceAll('<', '&lt;').replace(/&(?:#x27|#39|apos);/g, "'");
    return textContent(alt).replace(/\s+/g, ' ').trim();
  }
  return undefined;
}
