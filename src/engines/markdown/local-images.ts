import path from 'node:path';
import { unescape } from 'node:querystring';
import { textContent } from './html.js';

/** The attributes that name images, by tag. A `<source>`'s `src` is a film or a sound. */
const IMAGE_ATTRIBUTES = new Map([
  ['img', ['src', 'srcset']],
  ['source', ['srcset']],
  ['video', ['poster']],
]);
const MAY_SHOW_IMAGE = new RegExp(`<(?:${[...IMAGE_ATTRIBUTES.keys()].join('|')})`, 'i');

/** Comments and other tags are matched too, so that an `<img` inside one is passed over. */
const COMMENT_OR_TAG = /<!--.*?(?:-->|$)|<([a-z][^\s/>]*)([^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*)>/gis;
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
/** An entry of a `srcset`: a URL, which may hold commas but not end in one, and then its size. */
const CANDIDATE = /([^\s,](?:\S*[^\s,])?)[^,]*/g;
const NOT_RELATIVE = /^(?:[a-z][a-z\d+.-]*:|[/\\])/i;

/** The absolute paths of the images that a page in `folder` shows by a relative URL, each once. */
export function localImages(html: string, folder: string): Set<string> {
  const images = new Set<string>();
  if (!MAY_SHOW_IMAGE.test(html)) return images;
  for (const url of imageUrls(html)) {
    // Browsers take a backslash for a slash. Unlike decodeURIComponent, `unescape` leaves a stray % as it is.
    const file = unescape(url.replace(/[?#].*/s, '').replaceAll('\\', '/'));
    if (file && !NOT_RELATIVE.test(url) && !file.includes('\0')) images.add(path.join(folder, file));
  }
  return images;
}

function* imageUrls(html: string): Generator<string> {
  for (const [, tag, attributes] of html.matchAll(COMMENT_OR_TAG)) {
    for (const name of IMAGE_ATTRIBUTES.get(tag?.toLowerCase()) ?? []) {
      const value = valueOf(name, attributes);
      if (name === 'srcset') for (const [, url] of value.matchAll(CANDIDATE)) yield url;
      else yield value;
    }
  }
}

function valueOf(wanted: string, attributes: string): string {
  for (const [, name, double, single, bare] of attributes.matchAll(ATTRIBUTE)) {
    if (name.toLowerCase() === wanted) return decodeEntities(double ?? single ?? bare ?? '').trim();
  }
  return '';
}

function decodeEntities(value: string): string {
  return textContent(value.replace(/&(?:#x27|#39|apos);/g, "'"));
}
