import type fs from 'node:fs';
import type Vinyl from 'vinyl';
import { currentFingerprint, type Fingerprint, fingerprintOf, hashOf, trusted } from '../cache/fingerprint.js';
import { ALL_SOURCES } from '../cache/format.js';
import { hashOfUsed } from '../cache/used-files.js';
import { pour } from '../core/converter.js';
import { locate, SluiceError } from '../core/error.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { maxBufferOf } from '../core/limits.js';
import { contentsOf } from '../core/vinyl-file.js';
import { forwardSlashes } from '../core/wording.js';
import { readVinyl } from '../files/read-vinyl.js';
import { pipeSteps } from './pipe-steps.js';
import type { Steps } from './steps.js';
import type { Target, TaskRun } from './targets/target.js';
import type { Result, Unit, Written } from './unit.js';

const NO_SYMLINKS = 'not written: a task writes files only; to write symlinks, pipe them into dest()';

/** A source as it was read. The steps get a copy of its `stats`, which they may change. */
interface ReadSource {
  key: string;
  stats: fs.Stats;
  read?: Fingerprint;
}

/** Sends all the sources through the steps' streams, and writes what comes out. */
export async function convertTogether(
  units: Unit[],
  { streams, skipper }: Steps,
  target: Target,
  { run, report }: TaskRun,
): Promise<{ result: Result; read: Map<string, Fingerprint | undefined> }> {
  const result: Result = { outputs: [], isPartial: skipper !== undefined };
  const sources = new Map<string, ReadSource>();
  if (skipper) report.warn(skipperWarning(skipper));

  async function* files(): AsyncGenerator<Vinyl> {
    for (const { source, key } of units) {
      await yieldToEventLoop();
      const takenAt = Date.now();
      const file = readVinyl(source, maxBufferOf({}));
      const stats = file.clone({ contents: false }).stat!;
      const read = file.isBuffer()
        ? trusted(fingerprintOf(hashOf(file.contents), stats), takenAt)
        : await currentFingerprint(source.path);
      sources.set(source.path, { key, stats, read });
      yield file;
    }
  }

  const outputs = pipeSteps(files(), streams!, {
    signal: run.signal,
    warn: (warning) => report.warn(warning),
    dependsOn: (file) => void ((result.uses ??= {})[file] ??= hashOfUsed(file)),
  });
  try {
    for await (const file of outputs) {
      if (!file.isNull()) result.outputs.push(await write(file, sources.get(file.history[0]), target));
      else if (file.symlink) report.warn(new SluiceError('TASK', NO_SYMLINKS, { fileName: file.path }));
    }
  } catch (error) {
    run.signal?.throwIfAborted();
    result.error = locate(error, {}, 'TASK');
  }
  return { result, read: new Map(Array.from(sources.values(), ({ key, read }) => [key, read])) };
}

async function write(file: Vinyl, source: ReadSource | undefined, target: Target): Promise<Written> {
  const [origin] = file.history;
  const place = {
    path: target.claim(origin, forwardSlashes(file.relative), file.base),
    key: source?.key ?? ALL_SOURCES,
  };
  try {
    await target.prepare(place);
    const mode = file.stat?.mode === source?.stats.mode ? undefined : file.stat?.mode;
    using output = target.writer.open(place, {
      path: origin,
      stats: source?.stats,
      mode,
      hash: () => source?.read?.[0],
    });
    for await (const chunk of contentsOf(file)) await pour(chunk, output);
    output.close();
    target.writer.announce?.([output]);
    return { ...output.commit(), source: place.key };
  } catch (error) {
    throw locate(error, { fileName: origin }, 'IO');
  }
}

function skipperWarning(plugin: string): SluiceError {
  const reason = `take ${plugin} out of the steps: a task finds what has changed by itself, and cannot know what ${plugin} has left out`;
  return new SluiceError('OPTION', reason, { plugin });
}
