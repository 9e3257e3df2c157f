import { setMaxListeners } from 'node:events';
import path from 'node:path';
import type { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import { aFunction, anInteger, anObject, aString, checkOptions, checkValue } from '../core/options.js';
import { newVinyl } from '../core/vinyl-file.js';
import type { DownloadOptions } from '../http/body.js';
import { fileNameOf, parseUrl } from '../http/urls.js';
import { from } from './from.js';

/** Vinyl files with streamed contents, named for the last part of each URL. Each is requested when it is wanted. */
export function download(urls: string | URL | readonly (string | URL)[], options: DownloadOptions = {}): Readable {
  checkOptions(options, {
    maxBytes: anInteger(0),
    timeout: anInteger(1),
    retries: anInteger(0),
    headers: anObject,
    onProgress: aFunction,
  });
  for (const [name, value] of Object.entries(options.headers ?? {})) checkValue(`the header ${name}`, value, aString);
  const parsed = [urls].flat().map((url) => parseUrl(url));
  const stop = new AbortController();
  // Each open body listens, and a reader may hold any number of them.
  setMaxListeners(0, stop.signal);

  async function* files(): AsyncGenerator<Vinyl> {
    // Not imported above, because Node's HTTP stack takes time to load.
    const { openBody } = await import('../http/body.js');
    for (const url of parsed) {
      const contents = await openBody(url, options, stop.signal);
      yield newVinyl({ path: path.resolve(fileNameOf(url)), contents });
    }
  }

  // After a normal end the last bodies are still being read.
  const stream: Readable = from(files()).on('close', () => stream.readableEnded || stop.abort());
  return stream;
}
