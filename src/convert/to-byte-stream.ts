import path from 'node:path';
import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { ByteStream } from './byte-stream.js';
import type { FileContext } from './converter.js';
import { emitWarning, printWarning, SluiceError } from './error.js';
import { checkOptions, someText } from './options.js';
import { stepOf } from './plugin.js';
import { dataOf, newVinyl } from './vinyl-file.js';
import { displayPath, forwardSlashes } from './wording.js';

export interface ByteStreamOptions {
  /** A file name, for messages and for plugins that go by the extension. */
  path?: string;
}

/** Turns one of this package's plugins into a `Transform` of bytes. Its events are emitted on both streams. */
export function toByteStream(plugin: Transform, options: ByteStreamOptions = {}): Transform {
  checkOptions(options, { path: someText });
  const step = stepOf(plugin);
  if (!step) throw new SluiceError('OPTION', 'toByteStream takes a called gulp-sluice plugin, such as uppercase()');

  const stream: Transform = new ByteStream(() => step.open(liveContext(options.path, events)));
  const events: FileContext['events'] = {
    emit: (name, ...values: unknown[]) => [plugin.emit(name, ...values), stream.emit(name, ...values)].includes(true),
    listenerCount: (name) => plugin.listenerCount(name) + stream.listenerCount(name),
  };
  return stream;
}

/** The context of bytes that are no file, though they may have a name. */
export function liveContext(name?: string, events?: FileContext['events']): FileContext {
  const absolute = name === undefined ? undefined : path.resolve(name);
  let file: Vinyl | undefined;
  const vinyl = (): Vinyl => (file ??= newVinyl({ path: absolute ?? path.resolve('-') }));
  return {
    path: absolute,
    relative: absolute === undefined ? '-' : forwardSlashes(displayPath(absolute)),
    live: true,
    vinyl,
    data: () => dataOf(vinyl()),
    warn: (warning) => (events ? emitWarning(events, warning) : printWarning(warning)),
    events,
  };
}
