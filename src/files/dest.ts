import path from 'node:path';
import type { Readable, Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import { checkNoMore, checkValue, someText } from '../core/options.js';
import { contentsOf, eachFile, flowIfUnread } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { AtomicFile } from './atomic-file.js';
import { tryToChange } from './optional-calls.js';
import { OutputFolder, overwritesSource } from './output-folder.js';
import { realPath } from './paths.js';
import { lazyContents } from './read-vinyl.js';
import { removeLeftovers } from './temporary-files.js';
import { isListedWith } from './src.js';
import { writeSymlink } from './symlink.js';
import { newWriterId } from './writers.js';

/** Like `gulp.dest`, but each file is replaced in one step, and none lands outside the folder or on another. */
export function dest(folder: string, ...none: []): Transform {
  checkNoMore('dest', none);
  checkValue('folder', folder, someText);
  const outputs = new OutputFolder(path.resolve(folder));
  const writer = newWriterId();
  let inHand: { file: Vinyl; written: Promise<Vinyl> } | undefined;
  let hasWrittenSymlink = false;

  function claim(file: Vinyl): string {
    const [source, relative] = [file.history[0], forwardSlashes(file.relative)];
    // `outputs` remembers where each folder leads, which a new symlink may have changed.
    if (hasWrittenSymlink) new OutputFolder(outputs.path).claim(source, relative);
    return outputs.claim(source, relative);
  }

  async function write(file: Vinyl): Promise<Vinyl> {
    flowIfUnread(stream);
    if (file.isDirectory() && file.relative !== '') writeFolder(claim(file), file.stat!.mode);
    // Plugins that use vinyl 1 make files without this method.
    const isSymlink = (file as Partial<Vinyl>).isSymbolic?.();
    if (file.contents === null && !isSymlink) return file;
    const [source] = file.history;
    const target = claim(file);
    const inPlace = isSameEntry(target, source);
    if (!inPlace && !outputs.isNew(target) && isListedWith(file, target)) throw overwritesSource(source, target);
    if (isSymlink) {
      file.stat = writeSymlink(target, file.symlink, writer).stats;
      hasWrittenSymlink = true;
    } else {
      await writeContents(file, target, inPlace);
    }
    file.base = outputs.path;
    file.path = target;
    return file;
  }

  async function writeContents(file: Vinyl, target: string, inPlace: boolean): Promise<void> {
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

/** The folder stays open to its owner, as its files are still to come, and keeps a setgid bit that it has inherited. */
function writeFolder(target: string, mode: number | undefined): void {
  fs.mkdirSync(target, { recursive: true });
  if (mode === undefined) return;
  const permissions = (mode & 0o1777) | 0o700;
  const stats = fs.lstatSync(target);
  if (stats.isDirectory() && (stats.mode & 0o1777) !== permissions)
    tryToChange(() => fs.chmodSync(target, permissions | (stats.mode & 0o2000)));
}

/** Whether two paths name one entry of one folder, which either may reach through a symlink. */
function isSameEntry(one: string, other: string): boolean {
  if (one === other) return true;
  return path.basename(one) === path.basename(other) && realPath(path.dirname(one)) === realPath(path.dirname(other));
}
