import fs from 'node:fs';
import { convertChunks, pour, type ChunkWriter as Sink } from '../core/converter.js';
import { locate } from '../core/error.js';
import type { Step } from '../core/step.js';
import { liveContext } from '../core/live-context.js';
import { displayPath, forwardSlashes, printable } from '../core/wording.js';
import { pump } from '../files/pump.js';
import { type Hooks, openStages } from '../tasks/open-stages.js';
import type { Run } from '../tasks/run.js';
import type { SharedFile } from '../tasks/segments/segment.js';
import { Tally } from '../tasks/tally.js';
import { type Input, isLive } from './inputs.js';
import { inBlocks, openStdout } from './stdout.js';
import { tuneForLargeFile } from './tune-engine.js';

const SIZE_THAT_PAYS_A_WORKER = 16 * 1024 * 1024;
const SIZE_THAT_PAYS_TUNING = 128 * 1024 * 1024;

/** Converts the inputs one after another to stdout. `labelled` puts the file's name before each piece that is found. */
export async function printAll(name: string, inputs: Input[], step: Step, labelled: boolean, run: Run): Promise<void> {
  const { reporter, signal } = run;
  // No file is half written, so there is nothing to clear up.
  signal?.addEventListener('abort', () => process.exit());
  const stdout = openStdout();
  const tally = new Tally(name, { ...run, reporter: stdout.isFile ? reporter : withoutProgress(run) }, false);
  tally.expect(inputs.length);

  const progress = (share: number): void => tally.progress(share);

  /**
   * Returns the sink for converting the file whole, if that is still to do. Only `--jobs` asks for this: a worker
   * takes 30 MB or more, and pays only after a second of work.
   */
  async function printInSegments(file: SharedFile, size: number, sink: Sink): Promise<Sink | undefined> {
    const { jobs = 1 } = run;
    const canSplit = jobs > 1 && size >= SIZE_THAT_PAYS_A_WORKER && step.serializable;
    if (!canSplit || !step.splitsAtLines(file.source.path)) return sink;
    const { convertInSegments } = await import('../tasks/segments/in-segments.js');
    const written = await convertInSegments(
      { step, file, size, jobs, progress, found: () => reporter.found?.() },
      sink,
    );
    return written === undefined ? undefined : skipping(written, sink);
  }

  async function print(input: Input, relative: string): Promise<void> {
    const hooks: Hooks = {
      warn: (warning) => reporter.warning(warning),
      found: () => reporter.found?.(),
      label: labelled ? `${printable(relative)}:` : undefined,
    };
    const converter = isLive(input)
      ? step.open({ ...liveContext(input.path), ...hooks })
      : openStages({ ...input, relative }, [{ step }], hooks);
    if (!isLive(input) && input.fetch) return pour(convertChunks(converter, await input.fetch(signal)), stdout);
    const fd = input.path === undefined ? 0 : fs.openSync(input.path, 'r');
    try {
      const stats = fs.fstatSync(fd);
      if (stats.size >= SIZE_THAT_PAYS_TUNING) tuneForLargeFile();
      if (stats.isFile() || stats.isDirectory()) {
        const file = isLive(input) ? undefined : { fd, source: { ...input, relative }, label: hooks.label };
        await inBlocks(stdout, async (sink) => {
          const rest = file ? await printInSegments(file, stats.size, sink) : sink;
          if (rest) await pump(fd, stats.size, converter, rest, { progress });
        });
      } else {
        const chunks = convertChunks(
          converter,
          fd === 0 ? process.stdin : fs.createReadStream('', { fd, autoClose: false }),
        );
        await pour(chunks, stdout);
      }
    } finally {
      if (fd !== 0) fs.closeSync(fd);
    }
  }

  for (const input of inputs) {
    const shown = input.path === undefined ? '-' : forwardSlashes(displayPath(input.path));
    try {
      await print(input, shown);
      tally.add(shown, { changed: true });
    } catch (error) {
      tally.add(shown, { changed: false, error: locate(error, { fileName: input.path ?? '<stdin>' }, 'IO') });
      if (!run.keepGoing) break;
    }
  }
  tally.finish({ summary: false });
}

/** Drops the first `count` bytes, which the segments have already written. */
function skipping(count: number, sink: Sink): Sink {
  return {
    write(chunk) {
      const rest = chunk.subarray(Math.min(count, chunk.length));
      count -= chunk.length - rest.length;
      return rest.length > 0 ? sink.write(rest) : undefined;
    },
  };
}

/** A bar would get in the way of output on the same screen, also through a pager. */
function withoutProgress({ reporter }: Run): Run['reporter'] {
  return { warning: (warning) => reporter.warning(warning), failure: (error) => reporter.failure?.(error) };
}
