const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const CHARACTERS = Object.fromEntries(Object.entries(ENTITIES).map(([character, entity]) => [entity, character]));

/** Everything that CommonMark takes for inline HTML: comments, instructions, CDATA, declarations and tags. */
const MARKUP =
  /<!--(?:-?>|.*?-->)|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<![^>]*>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>|\0/gs;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** The text of some inline content, as the renderer wrote it. */
export function textContent(html: string): string {
  const text = html.includes('<') ? html.replace(MARKUP, '') : html;
  return text.includes('&') ? text.replace(/&(?:amp|lt|gt|quot);/g, (entity) => CHARACTERS[entity]) : text;
}
