import { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import type { FileContext } from '../core/converter.js';
import { SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';
import { stepOf } from '../core/plugin.js';
import { StreamReader } from '../core/read-stream.js';
import { dataOf } from '../core/vinyl-file.js';
import { setHost } from '../core/vinyl-stream.js';
import { stepError } from './step-error.js';
import type { StepStream, StreamStep } from './steps.js';

export interface PipeOptions extends Pick<FileContext, 'warn' | 'dependsOn' | 'report'> {
  signal?: AbortSignal;
  /** Whether a throw from a step's timer or loose promise is left to end the thread. To catch it slows every promise down. */
  isUnguarded?: boolean;
}

const domain = lazy<typeof import('node:domain')>('node:domain');

/** Runs work, and hears of throws from the timers and loose promises that it starts, which carry no other sign of their origin. */
type Guard = <Result>(onThrow: (error: unknown) => void, work: () => Result) => Result;

const inDomain: Guard = (onThrow, work) => domain().create().on('error', onThrow).run(work);
const unguarded: Guard = (_, work) => work();

/**
 * Pipes files through streams as gulp would, and yields what comes out. Unlike `pipe`, it fails at the first error
 * or throw of any step, whoever else listens, and then closes them all.
 */
export async function* pipeSteps(
  input: Iterable<Vinyl> | AsyncIterable<Vinyl>,
  steps: StreamStep[],
  options: PipeOptions,
): AsyncGenerator<Vinyl> {
  const { signal } = options;
  const guard = options.isUnguarded ? unguarded : inDomain;
  const source = Readable.from(input, { highWaterMark: 1 });
  const streams = [source, ...steps.map(({ stream }) => stream)];
  const failures: unknown[] = [];
  const fail = (error: unknown): void => void (failures.push(error), output.return());
  const interrupt = (): void => fail(signal!.reason);

  source.on('error', fail);
  for (const { stream, plugin = 'a step' } of steps)
    catchErrors(stream, guard, (error, fileName) => fail(stepError(error, { plugin, fileName })));
  hostOurSteps(steps, options);
  const output = new StreamReader<Vinyl>(
    streams.at(-1)!,
    () => new SluiceError('TASK', 'a step closed its stream before the end'),
  );

  signal?.throwIfAborted();
  signal?.addEventListener('abort', interrupt);
  try {
    guard(
      (error) => fail(stepError(error, { plugin: 'a step' })),
      () => steps.forEach(({ stream }, index) => streams[index].pipe(stream)),
    );
    yield* output;
  } catch (error) {
    failures.push(error);
  } finally {
    signal?.removeEventListener('abort', interrupt);
    for (const stream of streams) (stream as Partial<Readable>).destroy?.();
  }
  if (failures.length > 0) throw failures[0];
}

/** Hears what a stream emits or throws, with the file that it had in hand. Every kind of stream calls these two methods. */
function catchErrors(stream: StepStream, guard: Guard, onError: (error: unknown, fileName?: string) => void): void {
  let inHand: string | undefined;
  stream.prependListener('error', (error) => onError(error, inHand));
  const methods = stream as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>;
  for (const name of [methods._transform ? '_transform' : '_write', '_flush']) {
    const method = methods[name];
    if (!method) continue;
    methods[name] = function (this: unknown, ...args) {
      const fileName = (inHand = (args[0] as Partial<Vinyl> | undefined)?.history?.[0]);
      const onThrow = (error: unknown): void => onError(error, fileName);
      return guard(onThrow, () => {
        try {
          const result = method.apply(this, args);
          if (result instanceof Promise) result.catch(onThrow);
          return result;
        } catch (error) {
          return onThrow(error);
        }
      });
    };
  }
}

/** A function in one of our steps sees what it would in a chain: the contents from before the first of them in a row. */
function hostOurSteps(steps: StreamStep[], { warn, dependsOn, report }: PipeOptions): void {
  const isOurs = steps.map(({ stream }) => stepOf(stream) !== undefined);
  const entered = new WeakMap<Vinyl, Vinyl['contents']>();
  steps.forEach(({ stream }, index) => {
    if (!isOurs[index]) return;
    setHost(stream, (file) => {
      if (!isOurs[index - 1]) entered.set(file, file.contents);
      const contents = entered.get(file);
      function vinyl(): Vinyl {
        // Beside another package's plugin, a change to the file takes effect, as it does in gulp.
        const seen = isOurs.includes(false) ? file : (dataOf(file), file.clone({ contents: false, deep: false }));
        return Buffer.isBuffer(contents) && file.isBuffer() ? Object.assign(seen, { contents }) : seen;
      }
      return { vinyl, dependsOn, report, warn: (warning) => stream.emit('warning', warning) || warn(warning) };
    });
  });
}
