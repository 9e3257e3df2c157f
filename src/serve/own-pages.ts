import { STATUS_CODES } from 'node:http';
import path from 'node:path';
import { locate } from '../core/error.js';
import { forwardSlashes, printable } from '../core/wording.js';
import { wrapInPage } from '../engines/markdown/built-in-page.js';
import { escapeHtml } from '../engines/markdown/html.js';
import type { Exchange } from './exchange.js';
import { HTML } from './html-type.js';
import { Refusal } from './refusal.js';
import type { SiteEntry } from './site.js';

const byName = new Intl.Collator('en', { numeric: true });

/** In the head, where an unclosed tag or comment in a half-written page cannot swallow it. */
export function withScript(page: Buffer, script: string): Buffer {
  const at = page.indexOf('</head>');
  return Buffer.concat([page.subarray(0, at), Buffer.from(script), page.subarray(at)]);
}

/** The built-in page around some HTML. `title` is text. */
export function ownPage({ reload }: Exchange, title: string, html: string): Buffer {
  return withScript(Buffer.from(wrapInPage(title, html)), reload.script());
}

export function sendListing(exchange: Exchange, folder: SiteEntry): void {
  const links = exchange.site
    .list(folder)
    .map(({ names, isFolder }) => ({ name: names.at(-1)!, slash: isFolder ? '/' : '' }))
    .sort((one, other) => other.slash.length - one.slash.length || byName.compare(one.name, other.name));
  if (folder.names.length > 0) links.unshift({ name: '..', slash: '/' });
  const items = links.map(
    ({ name, slash }) => `<li><a href="${encodeURIComponent(name)}${slash}">${escapeHtml(name)}${slash}</a></li>\n`,
  );
  const html = items.length > 0 ? `<ul>\n${items.join('')}</ul>` : '<p>This folder is empty.</p>';
  const title = [path.basename(exchange.site.root), ...folder.names, ''].join('/');
  exchange.response.setHeader('Content-Type', HTML).end(ownPage(exchange, title, html));
}

/** An error page reloads like any other, so the next save mends it. */
export function sendError(exchange: Exchange, error: unknown): void {
  const { response, site } = exchange;
  if (response.headersSent) return void response.destroy();
  const [status, html, headers] =
    error instanceof Refusal
      ? [error.status, `<p>${escapeHtml(error.message)}</p>`, error.headers]
      : [500, `<pre style="white-space: pre-wrap"><code>${escapeHtml(describe(error, site.root))}</code></pre>`];
  const title = status === 500 ? 'This page cannot be shown' : `${status} ${STATUS_CODES[status]}`;
  const page = ownPage(exchange, title, html);
  for (const name of ['ETag', 'Last-Modified', 'Content-Range']) response.removeHeader(name);
  response.writeHead(status, { ...headers, 'Content-Type': HTML, 'Content-Length': page.length }).end(page);
}

/** Like the error's message, but without the way to the root, which is not the client's business. */
function describe(error: unknown, root: string): string {
  const { fileName, lineNumber, column, reason } = locate(error, {});
  const name = fileName && printable(forwardSlashes(path.relative(root, fileName)));
  const place = [name, lineNumber, column].filter(Boolean).join(':');
  return place ? `${place}: ${reason}` : reason;
}
