import path from 'node:path';
import { Readable } from 'node:stream';
import type Vinyl from 'vinyl';
import { aBoolean, checkOptions, checkValue, someText } from '../core/options.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { findSources, type GlobOptions, someGlobs, type Source } from './globs.js';
import { readVinyl } from './read-vinyl.js';

export interface SrcOptions extends GlobOptions {
  /** `false` gives streamed contents. Default: true. */
  buffer?: boolean;
}

/** On each file: the paths of all that were listed with it. */
const LISTING = Symbol.for('gulp-sluice.listing');

/** Like `gulp.src`, but the contents are the file's bytes exactly. */
export function src(globs: string | readonly string[], options: SrcOptions = {}): Readable {
  checkValue('globs', globs, someGlobs);
  checkOptions(options, { base: someText, cwd: someText, dot: aBoolean, allowEmpty: aBoolean, buffer: aBoolean });
  const cwd = path.resolve(options.cwd ?? '.');
  const largestBuffer = options.buffer === false ? -1 : Infinity;
  return vinylFiles(() => findSources(globs, { ...options, cwd }), largestBuffer, cwd);
}

/** Reads each file when the stream's reader is ready for it. */
export function vinylFiles(list: () => Source[], largestBuffer: number, cwd?: string): Readable {
  async function* files(): AsyncGenerator<Vinyl> {
    const sources = list();
    const listing = { value: new Set(sources.map((source) => source.path)) };
    for (const source of sources) {
      await yieldToEventLoop();
      yield Object.defineProperty(readVinyl(source, largestBuffer, cwd), LISTING, listing);
    }
  }
  return Readable.from(files(), { highWaterMark: 1 });
}

/** Whether the `src` that gave `file` also gives `other`, which it may not have read yet. */
export function isListedWith(file: Vinyl, other: string): boolean {
  return (Reflect.get(file, LISTING) as Set<string> | undefined)?.has(other) ?? false;
}
