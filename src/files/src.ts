import path from 'node:path';
import { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import { aBoolean, checkOptions, checkValue, someText } from '../core/options.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { findSources, type GlobOptions, someGlobs, type SourceFile } from './globs.js';
import { realPath } from './paths.js';
import { readVinyl } from './read-vinyl.js';

export interface SrcOptions extends GlobOptions {
  /** `false` gives streamed contents. Default: true. */
  buffer?: boolean;
}

/** On each file: tells whether a path was listed with it. `clone()` drops symbol keys and copies a set, but shares a function. */
const IS_LISTED = '_sluiceIsListed';

/** Like `gulp.src`, but the contents are the file's bytes exactly. */
export function src(globs: string | readonly string[], options: SrcOptions = {}): Readable {
  checkValue('globs', globs, someGlobs);
  checkOptions(options, { base: someText, cwd: someText, dot: aBoolean, allowEmpty: aBoolean, buffer: aBoolean });
  const cwd = path.resolve(options.cwd ?? '.');
  const largestBuffer = options.buffer === false ? -1 : Infinity;
  return vinylFiles(() => findSources(globs, { ...options, cwd }), largestBuffer, cwd);
}

/** Reads each file when the stream's reader is ready for it. */
export function vinylFiles(list: () => SourceFile[], largestBuffer: number, cwd?: string): Readable {
  async function* files(): AsyncGenerator<Vinyl> {
    const sources = list();
    const listing = { [IS_LISTED]: listingOf(sources) };
    for (const source of sources) {
      await yieldToEventLoop();
      yield Object.assign(readVinyl(source, largestBuffer, cwd), listing);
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
