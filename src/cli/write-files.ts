import path from 'node:path';
import type { Step } from '../core/step.js';
import { forwardSlashes } from '../core/wording.js';
import type { SourceFile as Source } from '../files/globs.js';
import { convertFiles } from '../tasks/convert-files.js';
import { taskOf } from '../tasks/define-task.js';
import { runTasks } from '../tasks/graph.js';
import type { Run } from '../tasks/run.js';
import { recipeOf } from '../tasks/state/recipe.js';
import { State } from '../tasks/state/store.js';
import { hashOfUsed } from '../tasks/state/used-files.js';
import type { Interest } from '../tasks/task-node.js';
import { watchTasks } from '../tasks/watch/watch.js';
import { copyImages } from './copy-images.js';

/** Runs a command's one step as a task. Without `dest` it edits in place. */
export async function writeFiles(
  step: Step,
  files: { find: () => Source[]; query: unknown; interest: () => Interest },
  dest: string | undefined,
  flags: { incremental?: boolean; watch?: boolean; page?: boolean },
  run: Run,
): Promise<void> {
  const memoryFor = (name: string): string | State | undefined =>
    flags.incremental ? name : flags.watch ? new State() : undefined;
  const imageMemory = memoryFor(`${stateName(step, dest)} images`);
  const conversion = {
    name: step.name,
    steps: { described: [step], stages: [{ step }], isSerializable: step.serializable },
    findSources: files.find,
    // A run that goes on past a missing input has to miss it again.
    query: run.keepGoing || flags.watch ? undefined : files.query,
    isSelection: true,
    memory: memoryFor(stateName(step, dest)),
    dest,
  };
  const copying =
    (settings: Run) =>
    async (images: Source[]): Promise<void> => {
      await copyImages(images, dest!, imageMemory, settings);
      settings.observer?.uses(
        step.name,
        Object.fromEntries(images.map((image) => [image.path, hashOfUsed(image.path)])),
      );
    };
  const task = taskOf({
    name: step.name,
    needs: [],
    work: {
      convert: (settings, shard) =>
        convertFiles({ ...conversion, shard, withImages: flags.page ? copying(settings) : undefined }, settings),
    },
    interests: () => [files.interest()],
  });
  await (flags.watch ? watchTasks : runTasks)([task], run);
}

/** Each output folder has its own state, and so has each in-place edit. */
function stateName(step: Step, dest: string | undefined): string {
  if (dest !== undefined) return `${step.name} -o ${forwardSlashes(path.relative('.', dest))}`;
  return `${step.name} --in-place ${recipeOf({ steps: [step], inputs: [], inPlace: true })}`;
}
