import fs from 'node:fs';
import { convertChunks } from '../convert/converter.js';
import { locate } from '../convert/error.js';
import type { Step } from '../convert/step.js';
import { liveContext } from '../convert/to-byte-stream.js';
import { displayPath, forwardSlashes, printable } from '../convert/wording.js';
import { breathe } from '../files/breathe.js';
import { chunksOfFile } from '../files/read-file.js';
import { type ReadHooks, readThrough } from '../tasks/read-through.js';
import type { Run } from '../tasks/run.js';
import { Tally } from '../tasks/tally.js';
import { type Input, isLive, type LiveInput } from './inputs.js';
import { openStdout } from './stdout.js';

/** Converts the inputs one after another to stdout. `labelled` puts the file's name before each piece that is found. */
export async function printAll(name: string, inputs: Input[], step: Step, labelled: boolean, run: Run): Promise<void> {
  const { reporter, signal } = run;
  // No file is half written, so there is nothing to clear up.
  signal?.addEventListener('abort', () => process.exit());
  const stdout = openStdout();
  const tally = new Tally(name, { ...run, reporter: stdout.isFile ? reporter : withoutProgress(run) }, false);
  tally.expect(inputs.length);

  async function print(chunks: AsyncIterable<Buffer>): Promise<void> {
    for await (const chunk of chunks) await stdout.write(chunk);
  }

  for (const input of inputs) {
    const shown = input.path === undefined ? '-' : forwardSlashes(displayPath(input.path));
    const hooks: ReadHooks = {
      warn: (warning) => reporter.warning(warning),
      found: () => reporter.found?.(),
      progress: (share) => tally.progress(share),
      label: labelled ? `${printable(shown)}:` : undefined,
    };
    try {
      if (isLive(input))
        await print(convertChunks(step.open({ ...liveContext(input.path), ...hooks }), liveChunks(input)));
      else await readThrough({ ...input, relative: shown }, [{ step }], hooks, print);
      tally.add(shown, { changed: true });
    } catch (error) {
      tally.add(shown, { changed: false, error: locate(error, { fileName: input.path ?? '<stdin>' }, 'IO') });
      if (!run.keepGoing) break;
    }
  }
  await stdout.close();
  tally.finish({ summary: false });
}

/** A bar would get in the way of output on the same screen, also through a pager. */
function withoutProgress({ reporter }: Run): Run['reporter'] {
  return { warning: (warning) => reporter.warning(warning), failure: (error) => reporter.failure?.(error) };
}

async function* liveChunks({ path }: LiveInput): AsyncGenerator<Buffer> {
  const stats = path === undefined ? fs.fstatSync(0) : undefined;
  if (!stats?.isFile() && !stats?.isDirectory())
    return yield* path === undefined ? process.stdin : fs.createReadStream(path);
  for (const chunk of chunksOfFile(0)) {
    yield chunk;
    await breathe();
  }
}
