// `rewrite` must not take the author's tags for the renderer's. There are two ways to tell them apart.

export type HtmlMode = 'keep' | 'filter' | 'escape';

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));

const MISLEADING_HEADING = anyOf(
  /<h[1-6]>/,
  // A closing tag misleads only inside a heading, which a line that starts with such a tag is not.
  /<\/h[1-6]>(?<!(?:^|\n)(?:<h[1-6] [^\n]{0,300})?<\/h[1-6]>)/,
);
const MISLEADING_ATTRIBUTE = anyOf(
  /<a href="(?!https?:)[^"]*\.[mM](?:[dD]|[aA][rR][kK])/,
  // A value that is left open would run on into the renderer's tags.
  /<(?:a href|img src|code class)="(?![^"<>\n]*"(?: (?:alt|title)="[^"<>\n]*"){0,2}(?! (?:alt|title)="))/,
);
const MISLEADING_HERE = new RegExp(anyOf(MISLEADING_HEADING, MISLEADING_ATTRIBUTE), 'y');

export function mayMisleadRewrite(source: string): boolean {
  // Left to search by itself, the pattern takes four times as long.
  for (let at = source.indexOf('<'); at >= 0; at = source.indexOf('<', at + 1)) {
    MISLEADING_HERE.lastIndex = at;
    if (MISLEADING_HERE.test(source)) return true;
  }
  return false;
}

/** The sure way, for a node of the tree: `rewrite` leaves what is between `<\0` and `\0` as it is. */
export function markRaw(html: string): string {
  // A final line end stays last, or the renderer would add another.
  const end = html.endsWith('\n') ? html.length - 1 : html.length;
  return `<\0${html.slice(0, end).replaceAll('\0', '\ufffd')}\0${html.slice(end)}`;
}

/**
 * The quick way, where only headings mislead: `<h1>` becomes `<H1>`, which parses alike and which the renderer
 * never writes. It holds only if `rewrite` meets all `count` tags again; any other was code, text or part of a URL.
 */
export function capitaliseHeadingTags(source: string): { source: string; count: number } | undefined {
  if (MISLEADING_ATTRIBUTE.test(source) || /<\/?H[1-6]>/.test(source)) return;
  let count = 0;
  const capitalised = source.replace(/<\/?h[1-6]>/g, (tag) => (count++, tag.toUpperCase()));
  return { source: capitalised, count };
}

/** The tags that change how a browser reads all that follows them. */
const FILTERED_TAG = /<(?=\/?(?:title|textarea|style|xmp|iframe|noembed|noframes|script|plaintext)(?:[\s/>]|$))/gi;

export const hasFilteredTag = (source: string): boolean => source.search(FILTERED_TAG) >= 0;

/** GFM's tag filter. */
export const filterTags = (html: string): string => html.replace(FILTERED_TAG, '&lt;');
