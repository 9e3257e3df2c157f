import type { Transform } from 'node:stream';
import { ByteStream } from './byte-stream.js';
import type { FileContext } from './converter.js';
import { SluiceError } from './error.js';
import { liveContext } from './live-context.js';
import { checkOptions, someText } from './options.js';
import { stepOf } from './plugin.js';

export interface ByteStreamOptions {
  /** A file name, for messages and for plugins that go by the extension. */
  path?: string;
}

/** Turns one of this package's plugins into a `Transform` of bytes. Its events are emitted on both streams. */
export function toByteStream(plugin: Transform, options: ByteStreamOptions = {}): Transform {
  checkOptions(options, { path: someText });
  const step = stepOf(plugin);
  if (!step) throw new SluiceError('OPTION', 'toByteStream takes a called gulp-sluice plugin, such as uppercase()');

  const reader = new AbortController();
  const stream: Transform = new ByteStream(() => step.open({ ...liveContext(options.path, events), reader }));
  stream.on('close', () => reader.abort());
  const events: FileContext['events'] = {
    emit: (name, ...values: unknown[]) => [plugin.emit(name, ...values), stream.emit(name, ...values)].includes(true),
    listenerCount: (name) => plugin.listenerCount(name) + stream.listenerCount(name),
  };
  return stream;
}
