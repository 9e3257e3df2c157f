import path from 'node:path';
import { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import { emitWarning } from '../core/error.js';
import { aBoolean, checkOptions, checkValue, someText } from '../core/options.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { findSources, type GlobOptions, someGlobs, type SourceFile } from './globs.js';
import { realPath } from './paths.js';
import { readVinyl, removeBOM } from './read-vinyl.js';
import { addSourceMap } from './source-maps.js';

export interface SrcOptions extends GlobOptions {
  /** `false` gives streamed contents. Default: true. */
  buffer?: boolean;
  /** Takes out the BOM of UTF-8. Default: false. */
  removeBOM?: boolean;
  /** Gives each text file a `sourceMap`: the one that it names, or an empty one. Default: false. */
  sourcemaps?: boolean;
}

/** On each file: tells whether a path was listed with it. `clone()` drops symbol keys and copies a set, but shares a function. */
const IS_LISTED = '_sluiceIsListed';

/** Like `gulp.src`, but the contents are the file's bytes exactly. */
export function src(globs: string | readonly string[], options: SrcOptions = {}): Readable {
  checkValue('globs', globs, someGlobs);
  checkOptions(options, {
    base: someText,
    cwd: someText,
    dot: aBoolean,
    allowEmpty: aBoolean,
    buffer: aBoolean,
    removeBOM: aBoolean,
    sourcemaps: aBoolean,
  });
  const cwd = path.resolve(options.cwd ?? '.');
  const isStreamed = options.buffer === false;

  function prepare(file: Vinyl): void {
    if (options.removeBOM) removeBOM(file);
    if (!options.sourcemaps) return;
    addSourceMap(file, { warn: (warning) => emitWarning(stream, warning) });
    if (isStreamed && file.isBuffer()) (file as Vinyl).contents = Readable.from([file.contents], { objectMode: false });
  }

  // A map holds its file's whole text.
  const largestBuffer = isStreamed && !options.sourcemaps ? -1 : Infinity;
  const stream = vinylFiles(() => findSources(globs, { ...options, cwd }), largestBuffer, cwd, prepare);
  return stream;
}

/** Reads each file when the stream's reader is ready for it. */
export function vinylFiles(
  list: () => SourceFile[],
  largestBuffer: number,
  cwd?: string,
  prepare?: (file: Vinyl) => void,
): Readable {
  async function* files(): AsyncGenerator<Vinyl> {
    const sources = list();
    const listing = { [IS_LISTED]: listingOf(sources) };
    for (const source of sources) {
      await yieldToEventLoop();
      const file = Object.assign(readVinyl(source, largestBuffer, cwd), listing);
      prepare?.(file);
      yield file;
    }
  }
  return Readable.from(files(), { highWaterMark: 1 });
}

/** Whether the `src` that gave `file` also gives `other`, which it may not have read yet. */
export function isListedWith(file: Vinyl, other: string): boolean {
  return (Reflect.get(file, IS_LISTED) as ((file: string) => boolean) | undefined)?.(other) ?? false;
}

/** Sees through symlinked folders. */
function listingOf(sources: SourceFile[]): (file: string) => boolean {
  const realFolders = new Map<string, string>();
  const entryOf = (file: string): string => {
    const folder = path.dirname(file);
    if (!realFolders.has(folder)) realFolders.set(folder, realPath(folder));
    return path.join(realFolders.get(folder)!, path.basename(file));
  };
  let entries: Set<string> | undefined;
  return (file) =>
    (entries ??= new Set(sources.filter(({ fetch }) => !fetch).map((source) => entryOf(source.path)))).has(
      entryOf(file),
    );
}
