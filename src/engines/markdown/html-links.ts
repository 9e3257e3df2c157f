import path from 'node:path';
import { unescape } from 'node:querystring';
import { textContent } from './html.js';

/** A URL in an attribute, with the span of HTML that spells it. */
export interface HtmlLink {
  url: string;
  start: number;
  end: number;
  isImage: boolean;
}

/** The attributes that hold URLs, by tag. */
const URL_ATTRIBUTES = new Map([
  ...['a', 'area', 'link'].map((tag): [string, string[]] => [tag, ['href']]),
  ...['audio', 'embed', 'iframe', 'script', 'track'].map((tag): [string, string[]] => [tag, ['src']]),
  ...['img', 'source'].map((tag): [string, string[]] => [tag, ['src', 'srcset']]),
  ['video', ['src', 'poster']],
  ['object', ['data']],
]);
const MAY_SHOW_IMAGE = /<(?:img|source|video)/i;

/** Comments and other tags are matched too, so that an `<img` inside one is passed over. A bare tag holds nothing. */
const COMMENT_OR_TAG =
  /<!--.*?(?:-->|$)|<(?!span class="[^"]*">)([a-z][^\s/>]*)(\s[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*)>/gis;
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/dg;
/** An entry of a `srcset`: a URL, which may hold commas but not end in one, and then its size. */
const CANDIDATE = /([^\s,](?:\S*[^\s,])?)[^,]*/g;
const NOT_RELATIVE = /^(?:[a-z][a-z\d+.-]*:|[/\\])/i;

/** The URLs of a fragment in their order, and the names that a link can lead to in it. */
export function linksIn(html: string): { links: HtmlLink[]; ids: string[] } {
  const links: HtmlLink[] = [];
  const ids: string[] = [];
  for (const { 1: spelling, 2: attributes, index } of html.matchAll(COMMENT_OR_TAG)) {
    if (spelling === undefined) continue;
    const tag = spelling.toLowerCase();
    const names = URL_ATTRIBUTES.get(tag);
    if (!names && !/id\s*=/i.test(attributes)) continue;
    for (const attribute of attributes.matchAll(ATTRIBUTE)) {
      const name = attribute[1].toLowerCase();
      const group = [2, 3, 4].find((one) => attribute[one] !== undefined);
      if (group === undefined) continue;
      const [value, offset] = [attribute[group], index + 1 + tag.length + attribute.indices![group]![0]];
      if (name === 'id' || (name === 'name' && tag === 'a')) ids.push(decodeEntities(value));
      if (!names?.includes(name)) continue;
      const isImage = tag === 'img' || name === 'srcset' || name === 'poster';
      for (const { 1: text, index: at } of value.matchAll(name === 'srcset' ? CANDIDATE : /(\S(?:.*\S)?)/gs))
        links.push({ url: decodeEntities(text), start: offset + at, end: offset + at + text.length, isImage });
    }
  }
  return { links, ids };
}

/** The path in a URL. Browsers take a backslash for a slash. Unlike decodeURIComponent, `unescape` leaves a stray % as it is. */
export const pathIn = (url: string): string => unescape(url.replace(/[?#].*/s, '').replaceAll('\\', '/'));

/** The images that a page in `folder` shows by a relative URL, each once. */
export function localImages(html: string, folder: string): Set<string> {
  const images = MAY_SHOW_IMAGE.test(html)
    ? linksIn(html).links.filter(({ url, isImage }) => isImage && !NOT_RELATIVE.test(url))
    : [];
  const files = images.map(({ url }) => pathIn(url)).filter((file) => file && !file.includes('\0'));
  return new Set(files.map((file) => path.join(folder, file)));
}

function decodeEntities(value: string): string {
  return value.includes('&') ? textContent(value.replace(/&(?:#x27|#39|apos);/g, "'").replaceAll('<', '&lt;')) : value;
}
