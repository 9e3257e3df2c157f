import path from 'node:path';
import type { Readable, Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { collect } from '../core/converter.js';
import { locate } from '../core/error.js';
import fs from '../core/fs.js';
import { checkOptions, checkValue, someText } from '../core/options.js';
import { contentsOf, eachFile, flowIfUnread } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { AtomicFile } from './atomic-file.js';
import { tryToChange } from './optional-calls.js';
import { OutputFolder, overwritesSource } from './output-folder.js';
import { isInside, realPath } from './paths.js';
import { lazyContents } from './read-vinyl.js';
import { removeLeftovers } from './temporary-files.js';
import { inlineOrFolder, writeSourceMap } from './source-maps.js';
import { isListedWith } from './src.js';
import { writeSymlink } from './symlink.js';
import { newWriterId } from './writers.js';

export interface DestOptions {
  /** Writes the files' source maps: `true` into each file, or into this folder, which is relative to the output folder. */
  sourcemaps?: boolean | string;
}

/** Like `gulp.dest`, but each file is replaced in one step, and none lands outside the folder or on another. */
export function dest(folder: string, options: DestOptions = {}): Transform {
  checkValue('folder', folder, someText);
  checkOptions(options, { sourcemaps: inlineOrFolder });
  const { sourcemaps } = options;
  const outputs = new OutputFolder(path.resolve(folder));
  const mapFolder = typeof sourcemaps === 'string' ? path.resolve(folder, sourcemaps) : outputs.path;
  const maps = mapFolder === outputs.path || isInside(outputs.path, mapFolder) ? outputs : new OutputFolder(mapFolder);
  const writer = newWriterId();
  let inHand: { file: Vinyl; written: Promise<Vinyl> } | undefined;
  let hasWrittenSymlink = false;

  function claim(file: Vinyl, into = outputs): string {
    const source = file.history[0];
    const relative = forwardSlashes(into === outputs ? file.relative : path.relative(into.path, file.path));
    // An `OutputFolder` remembers where each folder leads, which a new symlink may have changed.
    if (hasWrittenSymlink) new OutputFolder(into.path).claim(source, relative);
    return into.claim(source, relative);
  }

  async function writeWithMap(file: Vinyl): Promise<Vinyl> {
    if (!sourcemaps || !file.sourceMap || file.contents === null) return write(file);
    const isStreamed = !Buffer.isBuffer(file.contents);
    if (isStreamed) file.contents = await collect(contentsOf(file));
    const map = writeSourceMap(file, sourcemaps, outputs.path).at(1);
    await write(file);
    if (isStreamed) file.contents = lazyContents(file.path);
    if (!map) return file;
    await write(map, maps);
    stream.push(file);
    return map;
  }

  async function write(file: Vinyl, into = outputs): Promise<Vinyl> {
    flowIfUnread(stream);
    if (file.isDirectory() && file.relative !== '') writeFolder(claim(file), file.stat!.mode);
    // Plugins that use vinyl 1 make files without this method.
    const isSymlink = (file as Partial<Vinyl>).isSymbolic?.();
    if (file.contents === null && !isSymlink) return file;
    const [source] = file.history;
    const target = claim(file, into);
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
      (inHand = { file, written: writeWithMap(file) }).written.catch((error: unknown) =>
        Promise.reject(locate(error, { fileName: file.history[0] }, 'IO')),
      ),
    () => {
      flowIfUnread(stream);
      for (const { folders } of new Set([outputs, maps])) removeLeftovers(folders);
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
