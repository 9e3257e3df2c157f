import type Vinyl from 'vinyl';
import { type Fingerprint, hashOf } from '../cache/fingerprint.js';
import { packFiles, unpackFiles } from '../cache/results/stored-files.js';
import { hashOfUsed, mapPaths } from '../cache/used-files.js';
import { locate, SluiceError } from '../core/error.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { maxBufferOf } from '../core/limits.js';
import { type Made, runEach } from './execute-source.js';
import { pipeSteps } from './pipe-steps.js';
import { unpackError } from '../core/sent-error.js';
import type { WorkerThread } from '../core/worker-thread.js';
import type { Steps } from './steps.js';
import type { Target, TaskRun } from './targets/target.js';
import type { Result, Unit } from './unit.js';
import { prepare, type ReadSource, readSource, writeFile } from './vinyl-files.js';
import type { EachAnswer, EachQuestion } from './worker-messages.js';

const LARGEST_HELD = 16 * 1024 * 1024;

/** In bytes. */
const MOST_HELD = 32 * 1024 * 1024;

/** A source that has been through `each`, or has failed there. */
export interface Converted {
  result: Result;
  files: Vinyl[];
  source?: ReadSource;
}

/** Takes one task's sources through steps that work on vinyl files. */
export class VinylExecutor {
  /** By unit: results that the steps which see all files are waiting for. The others are read back from the store. */
  readonly #held = new Map<string, Converted>();
  readonly #warn = (warning: SluiceError): void => this.task.report.warn(warning);
  #heldBytes = 0;
  #hasWarnedOfSkipper = false;

  constructor(
    private readonly steps: Steps,
    private readonly task: TaskRun,
    private readonly target: Target,
  ) {}

  /** The files that `each` makes of a source: stored ones if there are any, or else made here or on a worker. */
  async convert(unit: Unit, worker?: WorkerThread): Promise<Converted> {
    const { cache, results, run } = this.task;
    try {
      const [file, source] = await this.#read(unit);
      const { read, stats } = source;
      const key = hashOf(JSON.stringify([unit.key, unit.source.relative, read?.[0], read?.[1]]));
      const stored = results?.find(key, run.force);
      if (stored) {
        const uses = stored.uses && mapPaths(stored.uses, cache.pathOf);
        const result = { outputs: [], read, uses, hash: hashOf(stored.files), isRestored: true };
        return { result, source, files: unpackFiles(stored.files, cache.cwd, stats) };
      }

      const { files, uses, skipper, sent } =
        (worker && file.isBuffer() ? await this.#makeOn(worker, unit, source) : undefined) ?? (await this.#make(file));
      this.#warnOf(skipper);
      // Where nothing is written and no step follows, it is enough to know that the source has passed.
      // A streamed one has yet to pass.
      const isPass = this.target.writer.discards && !this.steps.all && !files.some((made) => made.isStream());
      const pack = (): Buffer | undefined =>
        isPass ? packFiles([], cache.cwd, false) : (sent ?? packFiles(files, cache.cwd, Boolean(this.steps.all)));
      const packed = results && !skipper ? pack() : undefined;
      const isStored = packed && results!.add(key, { files: packed, uses: uses && mapPaths(uses, cache.keyOf) });
      const result = { outputs: [], read, uses, hash: packed && hashOf(packed), isPartial: skipper !== undefined };
      const hasRoom = packed && (this.#heldBytes += packed.length) <= MOST_HELD;
      if (this.steps.all && (hasRoom || !isStored)) this.#held.set(unit.key, { result, source, files });
      return { result, source, files };
    } catch (error) {
      return { result: { outputs: [], error: locate(error, { fileName: unit.source.path }, 'TASK') }, files: [] };
    }
  }

  /** Writes a source's files, unless more steps are waiting for them. */
  async finish({ result, files, source }: Converted): Promise<Result> {
    try {
      if (!this.steps.all) for (const file of files) await this.#write(file, source, result);
    } catch (error) {
      result.error = locate(error, {}, 'TASK');
    }
    return result;
  }

  /** Sends the sources, or their results, through the steps that see all files. Also gives each source as it was read. */
  async together(units: Unit[]): Promise<{ result: Result; read: Map<string, Fingerprint | undefined> }> {
    const { streams, skipper } = this.steps.all!;
    const { signal } = this.task.run;
    const result: Result = { outputs: [], isPartial: skipper !== undefined || this.#hasWarnedOfSkipper };
    const sources = new Map<string, ReadSource>();
    const hooks = {
      warn: this.#warn,
      dependsOn: (file: string) => void ((result.uses ??= {})[file] ??= hashOfUsed(file)),
    };
    this.#warnOf(skipper);
    this.steps.own?.declareReads({ ...hooks, report: (name, value) => void ((result.data ??= {})[name] = value) });

    const filesOf = async (unit: Unit): Promise<Vinyl[]> => {
      if (!this.steps.each) {
        const [file, source] = await readSource(unit, maxBufferOf({}));
        sources.set(source.path, source);
        return [prepare(file, this.steps, hooks)];
      }
      const converted = this.#held.get(unit.key) ?? (await this.convert(unit));
      this.#held.delete(unit.key);
      if (converted.result.error) throw converted.result.error;
      // A source that was saved again meanwhile is not the one that the state has.
      if (converted.result.read?.[0] !== this.task.cache.state.entries.get(unit.key)?.read?.[0])
        result.isPartial = true;
      sources.set(unit.source.path, converted.source!);
      return converted.files;
    };
    async function* input(): AsyncGenerator<Vinyl> {
      for (const unit of units) {
        await yieldToEventLoop();
        yield* await filesOf(unit);
      }
    }

    try {
      await this.#track(undefined, async () => {
        for await (const file of pipeSteps(input(), streams, {
          signal,
          ...hooks,
          isUnguarded: Boolean(this.steps.own),
        }))
          await this.#write(file, sources.get(file.history[0]), result);
      });
    } catch (error) {
      signal?.throwIfAborted();
      result.error = locate(error, {}, 'TASK');
    }
    return { result, read: new Map(Array.from(sources.values(), ({ key, read }) => [key, read])) };
  }

  /** A large source is streamed if no step could tell. Its result is then not stored. */
  async #read(unit: Unit): Promise<[Vinyl, ReadSource]> {
    const { all, sourcemaps, each } = this.steps;
    if (!all && !sourcemaps) {
      const [file, source] = await readSource(unit, LARGEST_HELD);
      if (!file.isStream() || (await this.#track(file.path, () => Promise.resolve(each!().takesStreams))))
        return [file, source];
    }
    return readSource(unit, maxBufferOf({}));
  }

  #make(file: Vinyl): Promise<Made> {
    const options = { signal: this.task.run.signal, warn: this.#warn, isUnguarded: Boolean(this.steps.own) };
    return this.#track(file.path, () => runEach(file, this.steps, options));
  }

  /** `undefined` leaves the source to this thread: the worker has died, or its files cannot be sent. */
  async #makeOn(worker: WorkerThread, unit: Unit, { read, stats }: ReadSource): Promise<Made | undefined> {
    const question: EachQuestion = { unit, hash: read?.[0] };
    const answer = await worker.ask<EachAnswer>(question).catch(() => undefined);
    if (!answer) return undefined;
    this.task.results!.dependencies.adopt(answer);
    if (!answer.files) return undefined;
    answer.warnings.map(unpackError).forEach(this.#warn);
    const sent = Buffer.from(answer.files);
    return { ...answer, sent, files: unpackFiles(sent, this.task.cache.cwd, stats) };
  }

  #track<Value>(source: string | undefined, work: () => Promise<Value>): Promise<Value> {
    return this.task.results?.track(source, work) ?? work();
  }

  #write(file: Vinyl, source: ReadSource | undefined, { outputs }: Result): Promise<void> {
    return writeFile(
      file,
      source,
      { target: this.target, sourcemaps: this.steps.sourcemaps, warn: this.#warn },
      outputs,
    );
  }

  #warnOf(plugin: string | undefined): void {
    if (!plugin || this.#hasWarnedOfSkipper) return;
    this.#hasWarnedOfSkipper = true;
    const reason = `take ${plugin} out of the steps: a task finds what has changed by itself, and cannot know what ${plugin} has left out`;
    this.#warn(new SluiceError('OPTION', reason, { plugin }));
  }
}
