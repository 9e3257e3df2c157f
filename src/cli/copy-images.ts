import path from 'node:path';
import type { Data } from '../cache/format.js';
import { hashOfUsed } from '../cache/used-files.js';
import { SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';
import { distinct, relativeTo, type SourceFile, sourceAt } from '../files/globs.js';
import { below, isInside, realPath, statsIfAny } from '../files/paths.js';
import { type Conversion, convert } from '../run/convert.js';
import type { Run } from '../run/run.js';
import { chainOf } from '../run/steps.js';
import { toFolder } from '../run/targets/folder.js';

const IMAGE = /\.(?:a?png|jpe?g|gif|webp|avif|svg|bmp|ico)$/i;

/** The local images that a page has reported. */
export function imagesOf(page: SourceFile, { images = [] }: Data): SourceFile[] {
  const files = page.fetch ? [] : (images as string[]).map((image) => path.resolve(page.path, '..', image));
  return relativeTo(page.base, files.map(sourceAt));
}

/** Copies the images that the pages of a task show to the same places beside the pages. */
export async function copyImages(
  task: string,
  images: SourceFile[],
  dest: string,
  state: Conversion['state'],
  run: Run,
): Promise<void> {
  if (images.length === 0) return;
  const byTarget = new Map(images.map((image) => [`${image.relative}\0${image.path}`, image]));
  const sources = [...byTarget.values()].filter((image) => {
    const fault = faultOf(image);
    if (fault) run.reporter.warning(new SluiceError('IO', `not copied: ${fault}`, { fileName: image.path }));
    return !fault && below(dest, image.relative) !== image.path;
  });
  run.watch?.uses(task, Object.fromEntries(distinct(images).map((image) => [image.path, hashOfUsed(image.path)])));
  await convert(
    {
      name: 'images',
      findSources: () => sources,
      steps: chainOf(),
      destination: toFolder(dest),
      state,
      isCommand: true,
    },
    // Another shard's page may show an image that falls to this shard, or the other way round.
    { ...run, shard: undefined },
  );
}

/** A page must not be able to publish just any file. */
function faultOf({ path: file, base }: SourceFile): string | undefined {
  if (!IMAGE.test(path.basename(file))) return 'a page shows it, but its name is not that of an image';
  if (!statsIfAny(file)?.isFile()) return 'a page shows this image, but there is no such file';
  return isInside(realPath(base), realPath(file)) && isInside(base, file)
    ? undefined
    : `it lies outside ${printable(displayPath(base))}`;
}
