import path from 'node:path';
import { configHashOf } from '../cache/config-hash.js';
import { State } from '../cache/state.js';
import { forwardSlashes } from '../core/wording.js';
import type { SourceFile } from '../files/globs.js';
import { type Conversion, convert } from '../run/convert.js';
import type { Run, Summary } from '../run/run.js';
import { toFolder } from '../run/targets/folder.js';
import { inPlace } from '../run/targets/in-place.js';
import { taskOf } from '../tasks/define-task.js';
import type { WatchedGlobs } from '../tasks/task-node.js';
import { watchTasks } from '../tasks/watch/watch.js';
import { copyImages, imagesOf } from './copy-images.js';

/** A command's files and step, before it is known where the outputs go. */
export interface CommandConversion extends Omit<Conversion, 'destination' | 'state'> {
  /** After each run that writes files. One that has failed has no summary. */
  onEnd?(summary?: Summary): void;
}

/** Writes a command's outputs to `dest`, or without it in place. */
export async function writeFiles(
  conversion: CommandConversion,
  dest: string | undefined,
  watchedGlobs: () => WatchedGlobs[],
  flags: { incremental?: boolean; watch?: boolean },
  run: Run,
): Promise<void> {
  const { name } = conversion;
  // Edits wait for the disk on Node's thread pool, which has four threads unless it is told before its first use.
  if (dest === undefined) process.env.UV_THREADPOOL_SIZE ??= '32';
  const destination = dest === undefined ? inPlace : toFolder(dest);
  const [state, imageState] = ['', ' images'].map((suffix) =>
    flags.incremental ? stateName(conversion, dest) + suffix : flags.watch ? new State() : undefined,
  );

  async function convertFiles(round: Run): Promise<Summary> {
    const images: SourceFile[] = [];
    const onData: Conversion['onData'] = (data, source) => {
      conversion.onData?.(data, source);
      images.push(...imagesOf(source!, data));
    };
    let summary: Summary | undefined;
    try {
      summary = await convert({ ...conversion, destination, state, onData }, round);
    } finally {
      conversion.onEnd?.(summary);
    }
    if (dest !== undefined) await copyImages(name, images, dest, imageState, round);
    return summary;
  }

  if (!flags.watch) return void (await convertFiles(run));
  const task = taskOf({ name, needs: [], work: { convert: convertFiles }, watchedGlobs });
  await watchTasks([task], run);
}

/** Each output folder has its own state, and so has each in-place edit. */
function stateName({ name, steps }: CommandConversion, dest: string | undefined): string {
  if (dest !== undefined) return `${name} -o ${forwardSlashes(path.relative('.', dest))}`;
  return `${name} --in-place ${configHashOf({ steps: steps.described, inputs: [], inPlace: true })}`;
}
