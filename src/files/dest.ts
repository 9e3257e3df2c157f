import fs from 'node:fs';
import path from 'node:path';
import type { Readable, Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { locate } from '../core/error.js';
import { checkNoMore, checkValue, someText } from '../core/options.js';
import { contentsOf, eachFile, flowIfUnread } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { AtomicFile } from './atomic-file.js';
import { OutputFolder, overwritesSource } from './output-folder.js';
import { realPath } from './paths.js';
import { lazyContents } from './read-vinyl.js';
import { removeLeftovers } from './temporary-files.js';
import { isListedWith } from './src.js';
import { newWriterId } from './writers.js';

/** Like `gulp.dest`, but each file is replaced in one step, and none lands outside the folder or on another. */
export function dest(folder: string, ...none: []): Transform {
  checkNoMore('dest', none);
  checkValue('folder', folder, someText);
  const outputs = new OutputFolder(path.resolve(folder));
  const writer = newWriterId();
  let inHand: { file: Vinyl; written: Promise<Vinyl> } | undefined;

  async function write(file: Vinyl): Promise<Vinyl> {
    flowIfUnread(stream);
    if (file.isDirectory() && file.relative !== '') {
      fs.mkdirSync(outputs.claim(file.history[0], forwardSlashes(file.relative)), { recursive: true });
    }
    if (file.contents === null) return file;
    const [source] = file.history;
    const target = outputs.claim(source, forwardSlashes(file.relative));
    const inPlace = isSameEntry(target, source);
    if (!inPlace && isListedWith(file, target)) throw overwritesSource(source, target);
    using output = new AtomicFile(inPlace ? realPath(target) : target, {
      writer,
      mode: file.stat?.mode,
      durable: inPlace,
    });
    for await (const chunk of contentsOf(file)) output.write(chunk);
    output.close();
    output.commit();
    file.stat = fs.statSync(target);
    inHand = undefined;
    if (!Buffer.isBuffer(file.contents)) file.contents = lazyContents(target);
    file.base = outputs.path;
    file.path = target;
    return file;
  }

  const stream = eachFile(
    (file) =>
      (inHand = { file, written: write(file) }).written.catch((error: unknown) =>
        Promise.reject(locate(error, { fileName: file.history[0] }, 'IO')),
      ),
    () => {
      flowIfUnread(stream);
      removeLeftovers(outputs.folders);
    },
  );
  // It is closed only once the file in hand is given up, and its temporary file is gone.
  stream._destroy = (error, done) => {
    (inHand?.file.contents as Partial<Readable> | undefined)?.destroy?.();
    void Promise.allSettled([inHand?.written]).then(() => done(error));
  };
  return stream;
}

/** Whether two paths name one entry of one folder, which either may reach through a symlink. */
function isSameEntry(one: string, other: string): boolean {
  if (one === other) return true;
  return path.basename(one) === path.basename(other) && realPath(path.dirname(one)) === realPath(path.dirname(other));
}
