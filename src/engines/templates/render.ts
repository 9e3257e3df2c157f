import path from 'node:path';
import { Readable } from 'node:stream';
import { chunksOf } from '../../core/converter.js';
import { emitWarning, locate } from '../../core/error.js';
import { aString, checkValue } from '../../core/options.js';
import { checkArguments, type TemplateOptions } from './options.js';
import { parse } from './parse.js';
import { run } from './run.js';
import { Sources } from './sources.js';

/** Renders a string as Liquid, no faster than the result is read. To destroy the result closes the data's streams. */
export function render(source: string, data: object = {}, options: TemplateOptions = {}): Readable {
  checkValue('source', source, aString);
  checkArguments(data, options);
  const own = new Sources(data);
  const root = path.resolve(options.root ?? '.');

  async function* generate(): AsyncGenerator<Buffer, void> {
    const file = { warn: emitWarning.bind(undefined, stream) };
    yield* chunksOf(
      run(() => parse(source.replace(/^\uFEFF/, '')), { scope: data, own, root: () => root, file, options }),
    );
  }
  const chunks = generate();
  // Not `Readable.from`, which could not be destroyed in the middle of a wait.
  const stream: Readable = new Readable({
    read() {
      chunks.next().then(
        ({ value }) => stream.push(value ?? null),
        (error) => stream.destroy(locate(error, { plugin: 'template' })),
      );
    },
    destroy(error, done) {
      void Promise.allSettled([own.close(), chunks.return()]).then(() => done(error));
    },
  });
  return stream;
}
