import path from 'node:path';
import type Vinyl from 'vinyl';
import type { FileContext } from './converter.js';
import { emitWarning, printWarning } from './error.js';
import { dataOf, newVinyl } from './vinyl-file.js';
import { displayPath, forwardSlashes } from './wording.js';

/** The context of bytes that are no file, though they may have a name. */
export function liveContext(name?: string, events?: FileContext['events']): FileContext {
  const absolute = name === undefined ? undefined : path.resolve(name);
  let file: Vinyl | undefined;
  const vinyl = (): Vinyl => (file ??= newVinyl({ path: absolute ?? path.resolve('-') }));
  return {
    path: absolute,
    relative: absolute === undefined ? '-' : forwardSlashes(displayPath(absolute)),
    live: true,
    vinyl,
    data: () => dataOf(vinyl()),
    warn: (warning) => (events ? emitWarning(events, warning) : printWarning(warning)),
    events,
  };
}
