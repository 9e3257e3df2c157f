import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { SluiceError } from './error.js';
import { lazy, packageFile } from './lazy.js';
import { readContents } from './read-stream.js';
import { rescueUnheardErrors } from './unheard-errors.js';

const vinyl = lazy<typeof Vinyl>('vinyl');

interface Through2 {
  objectTransform(transform: (file: Vinyl) => Promise<Vinyl>, flush?: () => Promise<void>): Transform;
}
const through2 = lazy<Through2>(packageFile('through2.cjs'));

export function newVinyl(properties: NonNullable<ConstructorParameters<typeof Vinyl>[0]>): Vinyl {
  return new (vinyl())(properties);
}

export function dataOf(file: Vinyl): Record<string, unknown> {
  return (file.data ??= {}) as Record<string, unknown>;
}

export function contentsOf({ contents }: Vinyl): Iterable<Buffer> | AsyncIterable<Buffer> {
  if (contents === null) return [];
  return Buffer.isBuffer(contents) ? [contents] : readContents(contents);
}

/** An object stream that takes one vinyl file at a time, in order. */
export function eachFile(handle: (file: Vinyl) => Promise<Vinyl>, finish?: () => Promise<void> | void): Transform {
  // through2 awaits only what is declared async: a plain function that returns a promise would hang.
  const stream = through2().objectTransform(
    async (file) => await handle(checked(file)),
    async () => await finish?.(),
  );
  rescueUnheardErrors(stream);
  return stream;
}

function checked(file: Vinyl): Vinyl {
  if ((file as Partial<Vinyl>).contents !== undefined) return file;
  throw new SluiceError('OPTION', 'this stream takes vinyl files, as from src; for bytes, use toByteStream(plugin)');
}

/** The last stage of a pipeline has no reader, and would stall once its buffer is full. */
export function flowIfUnread(stream: Transform): void {
  setImmediate(() => {
    if (stream.readableFlowing === null && stream.listenerCount('readable') === 0) stream.resume();
  });
}
