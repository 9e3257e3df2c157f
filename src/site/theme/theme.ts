import { escapeHtml } from '../../engines/markdown/html.js';
import { PAGE_STYLE } from '../../engines/markdown/page-style.js';
import { OWN_FOLDER } from '../urls.js';
import type { NavEntry, NavLink, PageParts } from './parts.js';

/** The files that all pages share, by their names in the site's own folder. `search-data.js` lies there too. */
export function themeFiles(): Record<string, string | Buffer> {
  return { 'site.css': PAGE_STYLE };
}

export function sitePage(parts: PageParts): string {
  const { title, siteTitle, content, showsTitle, root, sidebar, previous, next } = parts;
  const link = (to: NavLink | undefined, rel: string): string =>
    to ? `<a rel="${rel}" href="${to.url}">${escapeHtml(to.title)}</a>` : '';
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<title>${escapeHtml(title)}</title>
<link rel="stylesheet" href="${root}${OWN_FOLDER}/site.css">
</head>
<body>
<nav><a href="${root}index.html">${escapeHtml(siteTitle)}</a>${listing(sidebar)}</nav>
<main>
${showsTitle ? `<h1>${escapeHtml(title)}</h1>\n` : ''}${content}${link(previous, 'prev')}${link(next, 'next')}
</main>
</body>
</html>
`;
}

/** The content of a page that lists others. */
export function listing(entries: NavEntry[]): string {
  const items = entries.map(({ title, url, children }) => {
    const text = escapeHtml(title);
    return `<li>${url ? `<a href="${url}">${text}</a>` : text}${listing(children)}</li>`;
  });
  return items.length > 0 ? `<ul>${items.join('')}</ul>` : '';
}
