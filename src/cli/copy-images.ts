import path from 'node:path';
import { SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';
import type { SourceFile as Source } from '../files/globs.js';
import { below, isInside, realPath } from '../files/paths.js';
import { type Conversion, convertFiles } from '../tasks/convert-files.js';
import type { Run } from '../tasks/run.js';
import { statsIfAny } from '../tasks/state/stamps.js';

const IMAGE = /\.(?:a?png|jpe?g|gif|webp|avif|svg|bmp|ico)$/i;

/** Copies the images that some pages show to the same places beside the pages. */
export async function copyImages(
  images: Source[],
  dest: string,
  memory: Conversion['memory'],
  run: Run,
): Promise<void> {
  if (images.length === 0) return;
  const byTarget = new Map(images.map((image) => [`${image.relative}\0${image.path}`, image]));
  const sources = [...byTarget.values()].filter((image) => {
    const fault = faultOf(image);
    if (fault) run.reporter.warning(new SluiceError('IO', `not copied: ${fault}`, { fileName: image.path }));
    return !fault && below(dest, image.relative) !== image.path;
  });
  const steps = { described: [], stages: [], isSerializable: true };
  await convertFiles({ name: 'images', findSources: () => sources, steps, dest, memory, isSelection: true }, run);
}

/** A page must not be able to publish just any file. */
function faultOf({ path: file, base }: Source): string | undefined {
  if (!IMAGE.test(path.basename(file))) return 'a page shows it, but its name is not that of an image';
  if (!statsIfAny(file)?.isFile()) return 'a page shows this image, but there is no such file';
  return isInside(realPath(base), realPath(file)) && isInside(base, file)
    ? undefined
    : `it lies outside ${printable(displayPath(base))}`;
}
