import fs from 'node:fs';
import path from 'node:path';
import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { locate } from '../convert/error.js';
import { checkValue, someText } from '../convert/options.js';
import { contentsOf, eachFile } from '../convert/vinyl-file.js';
import { forwardSlashes } from '../convert/wording.js';
import { AtomicFile } from './atomic-file.js';
import { OutputFolder } from './output-folder.js';
import { realPath } from './paths.js';
import { lazyContents } from './read-vinyl.js';
import { removeLeftovers } from './temporary-files.js';
import { newWriterId } from './writers.js';

/** Like `gulp.dest`, but each file is replaced in one step, and none lands outside the folder or on another. */
export function dest(folder: string): Transform {
  checkValue('folder', folder, someText);
  const outputs = new OutputFolder(path.resolve(folder));
  const writer = newWriterId();

  async function write(file: Vinyl): Promise<Vinyl> {
    setImmediate(flowIfUnread);
    if (file.isDirectory() && file.relative !== '') {
      fs.mkdirSync(outputs.claim(file.history[0], forwardSlashes(file.relative)), { recursive: true });
    }
    if (file.contents === null) return file;
    const [source] = file.history;
    const target = outputs.claim(source, forwardSlashes(file.relative));
    const inPlace = target === source;
    using output = new AtomicFile(inPlace ? realPath(target) : target, {
      writer,
      mode: file.stat?.mode,
      durable: inPlace,
    });
    for await (const chunk of contentsOf(file)) output.write(chunk);
    file.stat = output.finish().stats;
    if (!Buffer.isBuffer(file.contents)) file.contents = lazyContents(target);
    file.base = outputs.path;
    file.path = target;
    return file;
  }

  const stream = eachFile(
    (file) => write(file).catch((error: unknown) => Promise.reject(locate(error, { fileName: file.history[0] }, 'IO'))),
    () => {
      setImmediate(flowIfUnread);
      removeLeftovers(outputs.folders);
    },
  );
  // As the last stage it has no reader, and would stall once its buffer is full.
  const flowIfUnread = (): void => {
    if (stream.readableFlowing === null && stream.listenerCount('readable') === 0) stream.resume();
  };
  return stream;
}
