import path from 'node:path';
import type { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import { lazy } from '../core/lazy.js';
import { withoutUtf8Bom } from '../core/text/sniff.js';
import { contentsOf, newVinyl } from '../core/vinyl-file.js';
import type { SourceFile } from './globs.js';

const streams = lazy<typeof import('node:stream')>('node:stream');

/** A file over `largestBuffer` bytes gets streamed contents. */
export function readVinyl(source: SourceFile, largestBuffer: number, cwd = process.cwd()): Vinyl {
  if (source.fetch) return newVinyl({ cwd, base: source.base, path: path.join(source.base, source.relative) });
  try {
    const stat = fs.statSync(source.path);
    const contents = stat.size <= largestBuffer ? fs.readFileSync(source.path) : lazyContents(source.path);
    return newVinyl({ cwd, base: source.base, path: source.path, stat, contents });
  } catch (error) {
    throw locate(error, { fileName: source.path }, 'IO');
  }
}

/** Takes out the BOM of UTF-8. That of UTF-16 stays, as nothing else tells the file's encoding. */
export function removeBOM(file: Vinyl): void {
  const { contents } = file;
  if (contents === null) return;
  if (Buffer.isBuffer(contents)) return void (file.contents = withoutUtf8Bom(contents));
  const input = contentsOf(file);
  async function* chunks(): AsyncGenerator<Buffer> {
    let head: Buffer | undefined = Buffer.alloc(0);
    for await (const chunk of input) {
      if (!head) yield chunk;
      else if ((head = Buffer.concat([head, chunk])).length >= Buffer.byteLength('\ufeff')) {
        yield withoutUtf8Bom(head);
        head = undefined;
      }
    }
    if (head) yield head;
  }
  file.contents = streams().Readable.from(chunks(), { objectMode: false });
}

/** Opens the file at the first read, so that files waiting in a pipeline hold no descriptors. */
export function lazyContents(file: string): Readable {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* fs.createReadStream(file);
    } catch (error) {
      throw locate(error, { fileName: file }, 'IO');
    }
  }
  return streams().Readable.from(chunks(), { objectMode: false });
}
