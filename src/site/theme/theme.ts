import path from 'node:path';
import fs from '../../core/fs.js';
import { packageFile } from '../../core/lazy.js';
import { languageAttributes, tableOfContents } from '../../engines/markdown/built-in-page.js';
import { escapeHtml } from '../../engines/markdown/html.js';
import { PAGE_STYLE } from '../../engines/markdown/page-style.js';
import { OWN_FOLDER } from '../urls.js';
import type { NavEntry, NavLink, PageParts } from './parts.js';

/** The files that all pages share, by their names in the site's own folder. `search-data.js` lies there too. */
export function themeFiles(): Record<string, string | Buffer> {
  const folder = packageFile('theme');
  const files = Object.fromEntries(
    fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]),
  );
  return { ...files, 'site.css': `${PAGE_STYLE}\n${files['site.css']}` };
}

/** The ids have a dot, which no heading's id has. The sidebar is a popover, so that a phone opens it with no script. */
export function sitePage(parts: PageParts): string {
  const { content, lang, description, root, previous, next, sourceUrl } = parts;
  const title = escapeHtml(parts.title);
  const siteTitle = escapeHtml(parts.siteTitle);
  const contents = tableOfContents(parts.headings);
  return `<!doctype html>
<html${lang ? languageAttributes(lang) : ''}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title === siteTitle ? title : `${title} · ${siteTitle}`}</title>
${description ? `<meta name="description" content="${escapeHtml(description)}">\n` : ''}<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}${OWN_FOLDER}/site.css">
<script defer src="${root}${OWN_FOLDER}/site.js"></script>
</head>
<body>
<a class="site-skip" href="#site.main">Skip to content</a>
<header class="site-bar">
<button class="site-menu" popovertarget="site.pages" aria-label="Menu"></button>
<a class="site-name" href="${root}index.html"${parts.isHome ? CURRENT : ''}>${siteTitle}</a>
<div class="site-search" role="search"><input type="search" placeholder="Search" aria-label="Search"></div>
</header>
<nav class="site-sidebar" id="site.pages" aria-label="Pages" popover>${listOf(parts.sidebar)}</nav>
<div class="site-page${contents && ' has-contents'}">
${contents}<div>
<main id="site.main">
${parts.showsTitle ? `<h1>${title}</h1>\n` : ''}${content}</main>
<footer class="site-footer">
${sourceUrl ? `<a class="site-source" href="${escapeHtml(sourceUrl)}">View the source of this page</a>\n` : ''}${neighbour(previous, 'prev', 'Previous')}${neighbour(next, 'next', 'Next')}</footer>
</div>
</div>
</body>
</html>
`;
}

/** The content of a page that lists others. */
export function listing(entries: NavEntry[]): string {
  return listOf(entries, ' class="site-listing"');
}

const CURRENT = ' aria-current="page"';

function listOf(entries: NavEntry[], attributes = ''): string {
  let items = '';
  for (const { title, url, description, isCurrent, isFolded, isMore, children } of entries) {
    const kind = isMore ? 'more' : isFolded ? 'folded' : children.length > 0 && 'open';
    const text = escapeHtml(title);
    items +=
      (kind ? `<li class="site-${kind}">` : '<li>') +
      (url ? `<a href="${url}"${isCurrent ? CURRENT : ''}>${text}</a>` : `<span>${text}</span>`) +
      (description ? `<p>${escapeHtml(description)}</p>` : '') +
      `${listOf(children)}</li>\n`;
  }
  return items && `<ul${attributes}>\n${items}</ul>`;
}

function neighbour(page: NavLink | undefined, rel: string, label: string): string {
  return page ? `<a rel="${rel}" href="${page.url}"><small>${label}</small> ${escapeHtml(page.title)}</a>\n` : '';
}
