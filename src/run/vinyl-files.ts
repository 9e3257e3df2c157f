import type Vinyl from 'vinyl';
import { currentFingerprint, type Fingerprint, fingerprintOf, hashOf, trusted } from '../cache/fingerprint.js';
import { ALL_SOURCES } from '../cache/format.js';
import { copyStats } from '../cache/results/stored-files.js';
import { type FileContext, pour } from '../core/converter.js';
import { locate, SluiceError } from '../core/error.js';
import type { Stats } from '../core/fs.js';
import { contentsOf } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { readVinyl, removeBOM } from '../files/read-vinyl.js';
import { addSourceMap, writeSourceMap } from '../files/source-maps.js';
import type { VinylOptions } from './steps.js';
import type { Target } from './targets/target.js';
import type { Unit, Written } from './unit.js';

// How a source becomes a vinyl file for the steps, and how their files reach the target.

const NO_SYMLINKS = 'not written: a task writes files only; to write symlinks, pipe them into dest()';

/** A source as it was read. */
export interface ReadSource {
  key: string;
  path: string;
  /** Not the file's own, which a step may change. */
  stats: Stats;
  read?: Fingerprint;
}

/** A file over `largestBuffer` bytes gets streamed contents. */
export async function readSource({ source, key }: Unit, largestBuffer: number): Promise<[Vinyl, ReadSource]> {
  const takenAt = Date.now();
  const file = readVinyl(source, largestBuffer);
  const stats = copyStats(file.stat!);
  const read = file.isBuffer()
    ? trusted(fingerprintOf(hashOf(file.contents), stats), takenAt)
    : await currentFingerprint(source.path);
  return [file, { key, path: source.path, stats, read }];
}

/** What `gulp.src` does to a file with these options. */
export function prepare(file: Vinyl, options: VinylOptions, hooks: Pick<FileContext, 'warn' | 'dependsOn'>): Vinyl {
  if (options.removeBOM) removeBOM(file);
  if (options.sourcemaps) addSourceMap(file, hooks);
  return file;
}

/** Writes a file and its source map. What is written is added to `written` at once, as a later part may fail. */
export async function writeFile(
  file: Vinyl,
  source: ReadSource | undefined,
  { target, sourcemaps, warn }: { target: Target; warn: FileContext['warn'] } & VinylOptions,
  written: Written[],
): Promise<void> {
  if (file.symlink) warn(new SluiceError('TASK', NO_SYMLINKS, { fileName: file.path }));
  if (file.isNull()) return;
  const origin = source?.path ?? file.history[0];
  for (const part of sourcemaps ? writeSourceMap(file, sourcemaps, target.folder) : [file]) {
    const place = {
      path: target.claim(origin, forwardSlashes(part.relative), part.base),
      key: source?.key ?? ALL_SOURCES,
    };
    try {
      await target.prepare(place);
      const mode = part.stat?.mode === source?.stats.mode ? undefined : part.stat?.mode;
      using output = target.writer.open(place, {
        path: origin,
        stats: source?.stats,
        mode,
        hash: () => source?.read?.[0],
      });
      for await (const chunk of contentsOf(part)) await pour(chunk, output);
      await output.close();
      target.writer.announce?.([output]);
      written.push({ ...output.commit(), source: place.key });
    } catch (error) {
      throw locate(error, { fileName: origin }, 'IO');
    }
  }
}
