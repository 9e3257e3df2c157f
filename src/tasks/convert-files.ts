import { contentsOf } from '../convert/vinyl-file.js';
import { forwardSlashes } from '../convert/wording.js';
import type { Source } from '../files/globs.js';
import { OutputFolder } from '../files/output-folder.js';
import { InPlace } from '../files/in-place.js';
import { newWriterId, removeLeftovers } from '../files/temporary-files.js';
import { type Delivery, openOutput } from './open-output.js';
import type { Run } from './run.js';
import { shareWork } from './share-work.js';
import type { Steps } from './stages.js';
import { Tally } from './tally.js';
import { throughVinyl } from './through-vinyl.js';

/** A batch of files and what to do with them: the heart of a task, and of a command that writes files. */
export interface Conversion {
  name: string;
  sources: Source[];
  steps: Steps;
  /** Absolute. Without it the sources are edited in place. */
  dest?: string;
}

export async function convertFiles({ name, sources: all, steps, dest }: Conversion, run: Run): Promise<void> {
  const inPlace = dest === undefined;
  const outputs = inPlace ? new InPlace(all) : new OutputFolder(dest, all);
  const sources = outputs instanceof InPlace ? outputs.sources : all;
  const delivery: Delivery = {
    writer: newWriterId(),
    inPlace,
    dryRun: run.dryRun ?? false,
    encoding: encodingOf(steps),
  };
  const tally = new Tally(name, run, inPlace);
  tally.expect(sources.length);

  try {
    if (steps.stages) {
      const { stages, isDescribable } = steps;
      const renamed = (relative: string): string => stages.reduce((file, { step }) => step.rename(file), relative);
      const jobs = sources.map((source) => {
        const target = outputs.claim(source.path, renamed(source.relative), source.base);
        return { source, target, isNew: outputs.isNew(target) };
      });
      await shareWork(
        {
          jobs,
          stages,
          isPortable: isDescribable,
          delivery,
          finished: (job, outcome) => tally.add(job.source.path, outcome),
          progress: (share) => tally.progress(share),
        },
        run,
      );
    } else {
      for await (const file of throughVinyl(sources, steps.streams, run.signal)) {
        if (file.isNull()) continue;
        const target = outputs.claim(file.history[0], forwardSlashes(file.relative), file.base);
        using output = openOutput(target, delivery, file.stat?.mode);
        for await (const chunk of contentsOf(file)) await output.write(chunk);
        tally.add(target, output.finish());
      }
    }
  } finally {
    if (!run.dryRun) removeLeftovers(outputs.folders, delivery.writer);
  }
  tally.finish();
}

function encodingOf(steps: Steps): string | undefined {
  return (steps.stages?.[0]?.step.args.at(-1) as { encoding?: string } | undefined)?.encoding;
}
