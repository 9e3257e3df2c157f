import type { IncomingHttpHeaders } from 'node:http';
import { Duplex, pipeline, Readable } from 'node:stream';
import { MIMEType } from 'node:util';
import zlib from 'node:zlib';
import { SluiceError } from '../core/error.js';
import type { MediaType } from '../core/media-type.js';
import { quote } from '../core/wording.js';

/** Each one multiplies the work that a few bytes can cause. */
const MOST_CODINGS = 5;

const DECODERS = new Map<string, () => Duplex>([
  ['gzip', zlib.createGunzip],
  ['x-gzip', zlib.createGunzip],
  ['deflate', () => Duplex.from(inflate)],
  ['br', zlib.createBrotliDecompress],
]);

/** What is still on the body as Node hands it over, in the order in which it was put on. */
export function codingsOf({
  'content-encoding': content = '',
  'transfer-encoding': transfer = '',
}: IncomingHttpHeaders): string[] {
  const names = `${content},${transfer.replace(/(?:^|,)\s*chunked\s*$/i, '')}`.split(',');
  return names.map((name) => name.trim().toLowerCase()).filter((name) => name !== '' && name !== 'identity');
}

/** In the order to pipe them. On Node 22, `compose` would lose the error of one that comes before `inflate`. */
export function decodersFor(codings: string[]): Duplex[] {
  const unknown = codings.find((name) => !DECODERS.has(name));
  if (unknown) throw new SluiceError('HTTP', `the body has the unknown encoding ${quote(unknown)}`);
  if (codings.length > MOST_CODINGS) throw new SluiceError('HTTP', `the body has more than ${MOST_CODINGS} encodings`);
  return codings.toReversed().map((name) => DECODERS.get(name)!());
}

/** The standard asks for zlib's header, but some servers leave it out. */
async function* inflate(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const chunks = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  for (let next; head.length < 2 && !(next = await chunks.next()).done;) head = Buffer.concat([head, next.value]);
  const hasHeader = head.length >= 2 && (head[0] & 0x0f) === 8 && head.readUInt16BE() % 31 === 0;
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  // The reader of the last stream hears of every error.
  yield* pipeline(Readable.from(all()), hasHeader ? zlib.createInflate() : zlib.createInflateRaw(), () => {});
}

export function parseMediaType(header = ''): MediaType | undefined {
  try {
    const { essence, params } = new MIMEType(header);
    const label = params.get('charset')?.trim().toLowerCase() ?? '';
    // Without one, text is read as UTF-8 anyway. Browsers take Latin-1 for Windows-1252, and servers count on that.
    const charset = /^(?:utf-?8|(?:us-)?ascii|binary)?$/.test(label)
      ? undefined
      : label.replace(/^(?:iso[-_]?8859-1|latin-?1)$/, 'windows-1252');
    return { type: essence, charset };
  } catch {
    return undefined;
  }
}
