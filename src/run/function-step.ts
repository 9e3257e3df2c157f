import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';

const streams = lazy<typeof import('node:stream')>('node:stream');

/** Changes the file, returns another or several, or returns `null` to drop it. It may be async. */
export type FileFunction<File = Vinyl.BufferFile> = (file: File) => unknown;

export function functionStream(step: FileFunction<Vinyl>): Transform {
  return new (streams().Transform)({
    objectMode: true,
    transform(file: Vinyl, _, done) {
      (async () => filesFrom(await step(file), file))().then(
        (files) => (files.forEach((output) => this.push(output)), done()),
        (error: Error) => done(error ?? new Error('failed without a message')),
      );
    },
  });
}

/** An arrow function without braces returns whatever it has assigned, which is no mistake. */
function filesFrom(returned: unknown, file: Vinyl): Vinyl[] {
  if (returned === null) return [];
  if (isVinyl(returned)) return [returned];
  if (Array.isArray(returned) && returned.every(isVinyl)) return returned;
  const { contents, path, base, dirname, basename, stem, extname } = file;
  const fields = { ...file, ...(file.data as object) };
  const assigned = [contents, path, base, dirname, basename, stem, extname, ...Object.values<unknown>(fields)];
  if (assigned.includes(returned)) return [file];
  if (typeof Reflect.get(Object(returned) as object, 'pipe') === 'function')
    throw new SluiceError('OPTION', 'it returned a stream; if it is a plugin, call it in the list, as in [terser()]');
  if (typeof returned === 'string' || Buffer.isBuffer(returned))
    throw new SluiceError('OPTION', 'it returned text, which would be lost; set file.contents = Buffer.from(text)');
  return [file];
}

const isVinyl = (value: unknown): value is Vinyl => (value as { _isVinyl?: boolean } | undefined)?._isVinyl === true;
