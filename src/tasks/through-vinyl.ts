import type Vinyl from 'vinyl';
import { locate, SluiceError } from '../core/error.js';
import { maxBufferOf } from '../core/limits.js';
import { StreamReader } from '../core/read-stream.js';
import type { SourceFile as Source } from '../files/globs.js';
import { vinylFiles } from '../files/src.js';

/** Any gulp plugin's stream. */
export type StepStream = NodeJS.ReadWriteStream;

/**
 * Pipes the sources through streams as gulp would, for plugins that need vinyl files, and yields what comes out.
 * Unlike `pipe`, it reports the first error of any stage and closes them all.
 */
export async function* throughVinyl(
  sources: Source[],
  streams: StepStream[],
  signal?: AbortSignal,
): AsyncGenerator<Vinyl> {
  const all: NodeJS.ReadableStream[] = [vinylFiles(() => sources, maxBufferOf({})), ...streams];
  const last = all.at(-1)!;
  const files = new StreamReader<Vinyl>(last, () => new SluiceError('TASK', 'a step closed its stream before the end'));
  const fail = (error: unknown): void => void last.emit('error', error);
  const interrupt = (): void => fail(signal!.reason);

  streams.forEach((stream, index) => {
    all[index].on('error', fail).pipe(stream);
  });
  signal?.addEventListener('abort', interrupt);
  try {
    yield* files;
  } catch (error) {
    const { plugin, fileName, lineNumber } = (error ?? {}) as Partial<SluiceError>;
    throw locate(error, { plugin, fileName, lineNumber }, 'TASK');
  } finally {
    signal?.removeEventListener('abort', interrupt);
    for (const stream of all) (stream as { destroy?(): void }).destroy?.();
  }
}
