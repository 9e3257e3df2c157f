import path from 'node:path';

const decoded = (text) => text.replaceAll('&#39;', "'").replaceAll('&quot;', '"').replaceAll('&amp;', '&');

/** Follows every local link and image from the index, by patterns of its own. Gives the files reached, and `page: url` for each dead link. */
export function crawl(tree) {
  const reached = new Set(['index.html']);
  const dead = [];
  for (const page of reached) {
    if (!page.endsWith('.html')) continue;
    for (const [, , written] of tree[page].matchAll(/<[a-z][^<>]*?\s(?:href|src)=(["'])(.*?)\1/gs)) {
      if (/^(?:[a-z][\w+.-]*:|\/\/)/i.test(written)) continue;
      const url = new URL(decoded(written), `file:///site/${page.split('/').map(encodeURIComponent).join('/')}`);
      const file = path.posix.relative('/site', decodeURIComponent(url.pathname));
      const id = decodeURIComponent(url.hash.slice(1));
      const hasPlace = () =>
        !id ||
        !file.endsWith('.html') ||
        [`id="${id}"`, `id=${id}>`, `name="${id}"`].some((mark) => tree[file].includes(mark));
      if (file in tree) reached.add(file);
      if (!(file in tree && hasPlace())) dead.push(`${page}: ${decoded(written)}`);
    }
  }
  return { reached, dead };
}
