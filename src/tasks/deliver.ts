import { writeFile } from '../files/write-file.js';
import { realPath } from '../files/paths.js';

/** How a task's outputs are written. Plain data, so that it can go to a worker. */
export interface Delivery {
  writer: string;
  inPlace: boolean;
  dryRun: boolean;
  /** For showing text in a dry run. */
  encoding?: string;
}

export interface Delivered {
  /** Whether the bytes on disk changed, or in a dry run would have. */
  changed: boolean;
  /** In a dry run: the change, for a person to read. */
  preview?: string;
}

/** The last stage of every route: writes an output, or shows what writing it would do. */
export async function deliver(
  target: string,
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  mode: number | undefined,
  { writer, inPlace, dryRun, encoding }: Delivery,
): Promise<Delivered> {
  const file = inPlace ? realPath(target) : target;
  if (!dryRun) return { changed: await writeFile(file, chunks, { writer, mode, inPlace }) };
  const { previewChange } = await import('../files/preview.js');
  const preview = await previewChange(file, chunks, encoding);
  return { changed: preview !== undefined, preview };
}
