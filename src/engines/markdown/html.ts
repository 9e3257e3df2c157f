const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const CHARACTERS = Object.fromEntries(Object.entries(ENTITIES).map(([character, entity]) => [entity, character]));

/** The marks of `markRaw`, and everything that CommonMark takes for inline HTML: comments, instructions, CDATA, declarations and tags. */
const MARKUP =
  /<?\0|<!--(?:-?>|.*?-->)|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<![^>]*>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>/gs;

export function escapeHtml(text: string): string {
  // Most texts have nothing to escape, and a test costs much less than a replacement by function.
  return /[&<>"]/.test(text) ? text.replace(/[&<>"]/g, (character) => ENTITIES[character]) : text;
}

const MARKUP_HERE = new RegExp(MARKUP.source, 'ys');

/** Where the markup that starts at `start` ends; 0 if there is none. */
export function endOfMarkup(html: string, start: number): number {
  MARKUP_HERE.lastIndex = start;
  MARKUP_HERE.test(html);
  return MARKUP_HERE.lastIndex;
}

const FORMULA = /<math alttext="([^"]*)".*?<\/math>/gs;

/** The text of some inline content, as the renderer wrote it. A formula's text is its TeX. */
export function textContent(html: string): string {
  const text = html.includes('<') ? html.replace(FORMULA, '$1').replace(MARKUP, '') : html;
  return text.includes('&') ? text.replace(/&(?:amp|lt|gt|quot);/g, (entity) => CHARACTERS[entity]) : text;
}
