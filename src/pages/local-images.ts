import path from 'node:path';
import { unescape } from 'node:querystring';
import { textContent } from './html.js';

/** Comments and other tags are matched too, so that an `<img` inside one is passed over. */
const COMMENT_OR_TAG = /<!--.*?(?:-->|$)|<([a-z][^\s/>]*)([^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*)>/gis;
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const NOT_RELATIVE = /^(?:[a-z][a-z\d+.-]*:|[/\\])/i;

/** The absolute paths of the images that a page in `folder` shows by a relative URL, each once. */
export function localImages(html: string, folder: string): Set<string> {
  const images = new Set<string>();
  if (!/<img/i.test(html)) return images;
  for (const [, name, attributes] of html.matchAll(COMMENT_OR_TAG)) {
    if (name?.toLowerCase() !== 'img') continue;
    const url = sourceIn(attributes).replace(/[?#].*/s, '');
    // Unlike decodeURIComponent, `unescape` leaves a stray % as it is.
    const file = unescape(url);
    if (file && !NOT_RELATIVE.test(url) && !file.includes('\0')) images.add(path.join(folder, file));
  }
  return images;
}

function sourceIn(attributes: string): string {
  for (const [, name, double, single, bare] of attributes.matchAll(ATTRIBUTE)) {
    if (name.toLowerCase() === 'src') return decodeEntities(double ?? single ?? bare ?? '').trim();
  }
  return '';
}

function decodeEntities(value: string): string {
  return textContent(value.replace(/&(?:#x27|#39|apos);/g, "'"));
}
