import type { Readable, Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { collect, convertChunks, type Converter, type FileContext } from './converter.js';
import { emitWarning, locate, SluiceError } from './error.js';
import { mediaTypeOf, setMediaType } from './media-type.js';
import { EditLog } from './source-map/edit-log.js';
import type { Step } from './step.js';
import type { StreamedContents } from './streamed-contents.js';
import { contentsOf, dataOf, eachFile, flowIfUnread } from './vinyl-file.js';
import { forwardSlashes } from './wording.js';

/** A task's say in the context of each file. */
type Host = (file: Vinyl) => Partial<FileContext>;

// Registered, because a gulpfile's loader may hold a second copy of this module.
const HOST = Symbol.for('gulp-sluice.host');

export function setHost(stream: object, host: Host): void {
  Reflect.set(stream, HOST, host);
}

/** The adapter for gulp: a step as an object stream of vinyl files. */
export function vinylStream(step: Step): Transform {
  const converting = new Set<StreamedContents>();
  /** That of the file at hand, until it is passed on. */
  let waitingReader: AbortController | undefined;
  const stream = eachFile(convert, finish);
  // Not a listener, which a task would take for the user's.
  stream._destroy = (error, done) => (waitingReader?.abort(), done(error));
  /** Its verdict or its events are of use even if nobody takes its files. */
  const mayBeLast = (): boolean => step.checks || stream.listenerCount('match') > 0;
  return stream;

  async function convert(file: Vinyl): Promise<Vinyl> {
    // Until its buffer is full, the files can wait for a reader that comes late.
    if (mayBeLast() && stream.readableLength + 1 >= stream.readableHighWaterMark) flowIfUnread(stream);
    const { contents } = file;
    if (contents === null) return file;
    const origin = { plugin: step.name, fileName: file.path };
    const reader = (waitingReader = new AbortController());
    const context = contextOf(file, stream, reader);
    const input = contentsOf(file);
    const converter = step.open(context);
    const output = context.editLog ? withSourceMap(file, converter, input, context) : convertChunks(converter, input);

    if (Buffer.isBuffer(contents)) {
      if (isDamagedByGulp(contents)) context.warn(new SluiceError('ENCODING', DAMAGED, origin));
      file.contents = await collect(output);
    } else {
      const failed = (error: unknown): SluiceError => locate(error, origin, 'IO');
      // Not imported above: the command never gets here, and Node's streams take time to load.
      const { StreamedContents } = await import('./streamed-contents.js');
      const isNeededWhole = step.setsData || context.editLog;
      const chunks = isNeededWhole ? [await collect(output).catch((error) => Promise.reject(failed(error)))] : output;
      const streamed = new StreamedContents(chunks, (error, isHeard) => fail(failed(error), isHeard));
      // A reader that leaves closes the source, even one that has stalled.
      streamed.on('close', () => {
        if (streamed.readableEnded) return;
        reader.abort();
        (contents as Partial<Readable>).destroy?.();
      });
      converting.add(streamed);
      void streamed.converted.then(() => converting.delete(streamed));
      file.contents = streamed;
    }
    setMediaType(file.contents, context.mediaType);
    waitingReader = undefined;
    if (file.path) file.path = step.rename(file.path);
    return file;
  }

  /** The map must be ready when the file moves on, so a file that has one is converted whole. */
  async function* withSourceMap(
    file: Vinyl,
    converter: Converter,
    chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
    context: FileContext,
  ): AsyncGenerator<Buffer> {
    const input = await collect(chunks);
    const output = await collect(convertChunks(converter, [input]));
    const { updateSourceMap } = await import('./source-map/update-map.js');
    updateSourceMap(step, file, context, input, output);
    yield output;
  }

  /** The file has moved on and the stream may have ended, but an error must still fail the task. */
  function fail(error: SluiceError, isHeard: boolean): SluiceError {
    if (isHeard && stream.listenerCount('error') === 0) return error;
    if (!stream.destroyed) stream.destroy(error);
    else if (!stream.errored) process.nextTick(() => stream.emit('error', error));
    return error;
  }

  /** A check that ends a pipeline must see every byte before the stream says that all is well. */
  async function finish(): Promise<void> {
    if (!mayBeLast()) return;
    for (const contents of converting) await contents.finish();
  }
}

function contextOf(file: Vinyl, stream: Transform, reader: AbortController): FileContext {
  const mediaType = mediaTypeOf(file.contents!);
  return {
    path: file.path,
    relative: file.path ? forwardSlashes(file.relative) : '-',
    live: false,
    vinyl: () => file,
    data: () => dataOf(file),
    warn: (warning) => emitWarning(stream, warning),
    events: stream,
    reader,
    mediaType: mediaType && { ...mediaType },
    editLog: file.sourceMap ? new EditLog() : undefined,
    ...(Reflect.get(stream, HOST) as Host | undefined)?.(file),
  };
}

const DAMAGED = 'the file starts with U+FFFD, as when gulp.src has decoded what is not UTF-8; give it encoding: false';

function isDamagedByGulp(contents: Buffer): boolean {
  return contents[0] === 0xef && contents[1] === 0xbf && contents[2] === 0xbd;
}
