import path from 'node:path';
import { sendHtml, sendMarkdown, sendText } from './converted-files.js';
import type { Exchange } from './exchange.js';
import { typeOfHtmlFile } from './html-type.js';
import { sendError, sendListing } from './own-pages.js';
import { Refusal } from './refusal.js';
import type { SiteEntry, Site } from './site.js';
import { sendStatic } from './static-files.js';
import { parseTarget, type Target, urlOf } from './target.js';

const MARKDOWN = ['.md', '.markdown'];
const INDEXES = ['.html', ...MARKDOWN].map((extension) => `index${extension}`);

/** Never rejects: a failure becomes the answer. */
export async function respond(exchange: Exchange): Promise<void> {
  exchange.response.setHeader('Cache-Control', 'no-cache').setHeader('X-Content-Type-Options', 'nosniff');
  try {
    await route(exchange);
  } catch (error) {
    sendError(exchange, error);
  }
}

function route(exchange: Exchange): Promise<void> | void {
  const { request, response, site } = exchange;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    throw new Refusal(405, 'Files can only be read here.', { Allow: 'GET, HEAD' });
  }
  const target = parseTarget(request.url!);
  const entry = site.find(target.names) ?? sourceOfPage(site, target.names);

  if (entry?.isFolder) {
    // Relative links need the slash.
    const location = `${urlOf([...entry.names, ''])}${target.search}`;
    if (!target.endsInSlash) return void response.writeHead(302, { Location: location }).end();
    const index = site.firstFile(entry.names, INDEXES);
    return index ? sendFile(exchange, index, target) : sendListing(exchange, entry);
  }
  if (entry && !target.endsInSlash) return sendFile(exchange, entry, target);
  if (urlOf(target.names) === '/favicon.ico') return void response.writeHead(204).end();
  throw new Refusal(404, 'There is no such page.');
}

/** Links between pages point to `.html`. */
function sourceOfPage(site: Site, names: string[]): SiteEntry | undefined {
  const stem = /^(.+)\.html$/s.exec(names.at(-1) ?? '')?.[1];
  if (stem === undefined) return undefined;
  const sources = MARKDOWN.flatMap((extension) => [stem + extension, stem + extension.toUpperCase()]);
  return site.firstFile(names.slice(0, -1), sources);
}

function sendFile(exchange: Exchange, file: SiteEntry, { raw, limit }: Target): Promise<void> | void {
  exchange.reload.reading(file.realPath);
  const extension = path.extname(file.path).toLowerCase();
  const isHtml = extension === '.html' || extension === '.htm';
  if (isHtml) exchange.response.setHeader('Content-Type', typeOfHtmlFile(file.realPath));
  if (raw) return sendStatic(exchange, file);
  if (MARKDOWN.includes(extension)) return sendMarkdown(exchange, file, limit);
  if (extension === '.txt') return sendText(exchange, file, limit);
  if (isHtml) {
    // Only a browser that is going to show the page has a use for the reload script.
    exchange.response.setHeader('Vary', 'Accept');
    if (exchange.request.headers.accept?.includes('text/html')) return sendHtml(exchange, file);
  }
  return sendStatic(exchange, file);
}
