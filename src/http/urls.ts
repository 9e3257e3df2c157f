import { SluiceError } from '../core/error.js';
import { quote } from '../core/wording.js';

export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);

export function parseUrl(text: string | URL, base?: URL): URL {
  const url = URL.canParse(String(text), base?.href) ? new URL(text, base) : undefined;
  if (url && isUrl(url.href)) return url;
  throw new SluiceError(
    base ? 'HTTP' : 'OPTION',
    `${quote(String(text).replace(/\/\/[^/]*@/, '//'))} is not an http or https URL`,
  );
}

/** For messages: without the password and the query, which often holds a key. */
export const displayUrl = (url: URL): string => url.origin + url.pathname;

const LONGEST_NAME = 80;

/** The last part of the path, as a plain name that is harmless on every system. */
export function fileNameOf(url: URL): string {
  const last = url.pathname.split('/').findLast(Boolean) ?? '';
  const decoded = last.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
  const name = decoded
    .replace(/[\0-\x1f\x7f-\x9f/\\:*?"<>|]/g, '_')
    .replace(/[. ]+$/, '')
    .slice(-LONGEST_NAME)
    .toWellFormed()
    .replace(/^\.|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i, '_');
  return name || 'index';
}
