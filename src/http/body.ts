import { type Duplex, Readable } from 'node:stream';
import { locate, reasonOf, SluiceError } from '../core/error.js';
import { setMediaType } from '../core/media-type.js';
import { formatBytes } from '../core/wording.js';
import { codingsOf, decodersFor, parseMediaType } from './codings.js';
import { request, stalled } from './request.js';
import { displayUrl } from './urls.js';

export interface Progress {
  url: string;
  /** Bytes as they come over the wire, so that they can be held against `total`. */
  received: number;
  /** Missing if the server does not tell. */
  total?: number;
}

export interface DownloadOptions {
  /** The largest body, counted after decompression. Default: 10 GiB. */
  maxBytes?: number;
  /** How many milliseconds to wait for data. Default: 30,000. */
  timeout?: number;
  /** How often to try again before the body has begun. Default: 2. */
  retries?: number;
  /** After a redirect to another origin, only `User-Agent` and the three `Accept` headers are still sent. */
  headers?: Record<string, string>;
  onProgress?: (progress: Progress) => void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The body of a URL, decompressed. It ends only if it is whole, and closing it closes the connection. */
export async function openBody(url: URL, options: DownloadOptions, signal?: AbortSignal): Promise<Readable> {
  const { maxBytes = 10 * 1024 ** 3, retries = 2, headers = {}, onProgress } = options;
  const timeout = Math.min(options.timeout ?? 30_000, LONGEST_TIMER_MS);
  const located = (error: unknown): SluiceError =>
    locate(error, { plugin: 'download', fileName: displayUrl(url) }, 'HTTP');
  const tooLarge = (): SluiceError =>
    new SluiceError('LIMIT', `the body is larger than maxBytes (${formatBytes(maxBytes)})`);

  const response = await request(url, { timeout, retries, headers, signal }).catch((error) =>
    Promise.reject(located(error)),
  );
  const { 'content-length': length, 'content-type': contentType } = response.headers;
  const total = length === undefined ? undefined : Number(length);
  const codings = codingsOf(response.headers);
  let decoders: Duplex[];
  try {
    decoders = decodersFor(codings);
    if (decoders.length === 0 && total! > maxBytes) throw tooLarge();
  } catch (error) {
    response.destroy();
    throw located(error);
  }

  const output = decoders.at(-1) ?? response;
  let [received, size] = [0, 0];
  let timer: NodeJS.Timeout | undefined;
  let failure: SluiceError | undefined;
  let start: (() => void) | undefined = () => {
    response.on('data', (chunk: Buffer) => {
      timer?.refresh();
      received += chunk.length;
      try {
        onProgress?.({ url: url.href, received, total });
      } catch (error) {
        fail(error);
      }
    });
    decoders.reduce<Readable>((from, decoder) => from.pipe(decoder), response);
    output.on('data', (chunk: Buffer) => {
      // The clock runs only while the reader waits: a slow reader is no stall.
      timer = void clearTimeout(timer);
      if ((size += chunk.length) > maxBytes) fail(tooLarge());
      else if (!body.push(chunk)) output.pause();
    });
  };

  /** Until there is a reader, nobody is listening for errors either. */
  function fail(error: unknown): void {
    failure ??= located(error);
    response.destroy();
    if (!start) body.destroy(failure);
  }

  const body = new Readable({
    read() {
      start?.();
      start = undefined;
      if (failure) return void body.destroy(failure);
      timer ??= setTimeout(() => fail(stalled(timeout)), timeout);
      output.resume();
    },
    destroy(error, done) {
      clearTimeout(timer);
      for (const decoder of decoders) decoder.destroy();
      const { socket } = response.destroy();
      if (socket.closed) done(error);
      else socket.once('close', () => done(error)).destroy();
    },
  });

  function end(): void {
    clearTimeout(timer);
    body.push(null);
  }

  output.on('end', end);
  response.on('error', (cause) =>
    fail(new SluiceError('HTTP', `the body was cut off after ${formatBytes(received)}`, { cause })),
  );
  function onDecoderError(cause: Error): void {
    // Servers label an empty body as compressed too.
    if (received === 0) end();
    else fail(new SluiceError('HTTP', `the body is not whole ${codings.join(', ')}: ${reasonOf(cause)}`, { cause }));
  }
  for (const decoder of decoders) decoder.on('error', onDecoderError);
  setMediaType(body, parseMediaType(contentType));
  return body;
}
