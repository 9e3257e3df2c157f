import type { ServerResponse } from 'node:http';
import { limit } from '../../plugins/limit.js';
import { lineBreaks } from '../../plugins/line-breaks.js';
import { markdown } from '../../plugins/markdown.js';
import type { Converter, ChunkWriter } from '../core/converter.js';
import { printWarning } from '../core/error.js';
import fs from '../core/fs.js';
import { liveContext } from '../core/live-context.js';
import { stepFor } from '../core/plugin.js';
import type { Step } from '../core/step.js';
import { pump } from '../files/pump.js';
import { openChain } from '../run/open-chain.js';
import { editText } from '../core/text/text-file.js';
import type { Exchange } from './exchange.js';
import { HTML } from './html-type.js';
import { ownPage, withScript } from './own-pages.js';
import type { SiteEntry } from './site.js';

const toPage = stepFor(markdown, [{ layout: true }]);
const toLines = stepFor(lineBreaks, []);

/** The text goes at the NUL, which no title holds. Keeping its indents also keeps its line ends, so `<br>` must rest. */
const TEXT_FRAME = '<style>main p { white-space: pre-wrap } main br { display: none }</style><p>\0</p>';

export async function sendMarkdown(exchange: Exchange, file: SiteEntry, count?: number): Promise<void> {
  const script = exchange.reload.script();
  const chunks: Buffer[] = [];
  await read(file, open(exchange, file, toPage, count), { write: (chunk) => void chunks.push(Buffer.from(chunk)) });
  exchange.response.setHeader('Content-Type', HTML).end(withScript(Buffer.concat(chunks), script));
}

/** Streams, so that a text of any size takes the same memory. */
export async function sendText(exchange: Exchange, file: SiteEntry, count?: number): Promise<void> {
  const [opening, closing] = ownPage(exchange, file.names.at(-1)!, TEXT_FRAME).toString().split('\0');
  exchange.response.setHeader('Content-Type', HTML);
  await stream(exchange, file, open(exchange, file, toLines, count), opening, closing);
}

/** The author's own page, with the reload script after it in the same encoding. */
export function sendHtml(exchange: Exchange, file: SiteEntry): Promise<void> {
  const script = Buffer.from(exchange.reload.script());
  // The bytes pass as they are, so what they would be read as is no news.
  const context = { ...liveContext(file.path), warn() {} };
  const appending = editText(context, {}, () => ({ write: (chunk) => chunk, flush: () => script }));
  return stream(exchange, file, appending);
}

function open({ site }: Exchange, file: SiteEntry, step: Step, count?: number): Converter {
  const steps = count === undefined ? [step] : [stepFor(limit, [count]), step];
  const source = { path: file.path, base: site.root, relative: file.names.join('/') };
  return openChain(
    source,
    steps.map((step) => ({ step })),
    { warn: printWarning },
  );
}

/** The opening waits for the first output, so that a file that cannot be read still gets an error page. */
async function stream(
  { response }: Exchange,
  file: SiteEntry,
  converter: Converter,
  opening = '',
  closing = '',
): Promise<void> {
  const begin = (): void => {
    if (!response.headersSent) response.write(opening);
  };
  await read(file, converter, { write: (chunk) => (begin(), write(response, Buffer.from(chunk))) });
  begin();
  response.end(closing);
}

async function read(file: SiteEntry, converter: Converter, sink: ChunkWriter): Promise<void> {
  const fd = fs.openSync(file.realPath, 'r');
  try {
    await pump(fd, fs.fstatSync(fd).size, converter, sink, {});
  } finally {
    fs.closeSync(fd);
  }
}

/** Waits for a slow client, and fails once it has gone. */
async function write(response: ServerResponse, chunk: Buffer): Promise<void> {
  if (response.destroyed) throw new Error('the client has hung up');
  if (response.write(chunk)) return;
  await new Promise<void>((resolve) => {
    const resume = (): void => (response.off('drain', resume).off('close', resume), resolve());
    response.on('drain', resume).on('close', resume);
  });
}
