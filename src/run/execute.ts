import { type ReadTracker, readTracker } from '../cache/reads/tracker.js';
import { yieldToEventLoop } from '../core/event-loop.js';
import { usableCores } from './cores.js';
import { convertUnits, type Work } from './execute-bytes.js';
import type { Converted, VinylExecutor } from './execute-vinyl.js';
import { Pool } from './pool.js';
import type { Steps } from './steps.js';
import type { Target, TaskRun } from './targets/target.js';
import type { Result, Unit } from './unit.js';
import { type EachSetup, type Question, type SentResult, type Setup, unpack } from './worker-messages.js';

/** About what it takes to start a worker and warm it up. Less work than this is done sooner without one. */
const WORKER_PAYS_AFTER_MS = 120;
const FILES_THAT_ALWAYS_PAY = 1500;
/** The same for a worker that has to load the gulpfile and its plugins. */
const GULPFILE_WORKER_PAYS_AFTER_MS = 2000;
/** For their first seconds, other people's plugins keep V8's compiler busy on one core. */
const LAST_CORE_PAYS_AFTER_MS = 8000;
const SOURCES_TIMED = 5;
const LARGEST_BATCH = 128;
/** Each batch takes this small a part of a thread's share of what is left, so that all threads finish together. */
const BATCHES_AHEAD = 8;

type Done = (unit: Unit, result: Result) => void;

/** Converts one task's units: on this thread, and on workers once it is clear that they will pay. */
export class Executor implements Disposable {
  readonly #pool = new Pool();
  readonly #threads: number;
  #vinyl?: VinylExecutor;

  constructor(
    private readonly steps: Steps,
    private readonly task: TaskRun,
  ) {
    const canShare = task.results ?? (steps.chain && steps.isSerializable);
    this.#threads = canShare ? (task.run.jobs ?? usableCores()) : 1;
  }

  /** Spawns workers for the work that lies ahead. Called early, it lets them start while the run is being planned. */
  expect(files: number, milliseconds = 0): void {
    const worthwhile = Math.floor(Math.max(files / FILES_THAT_ALWAYS_PAY, milliseconds / WORKER_PAYS_AFTER_MS));
    this.#spawn(Math.min(worthwhile, files));
  }

  /** Converts each unit by itself. The results come in the units' order, and end early after a failure. */
  async each(units: Unit[], target: Target, done: Done): Promise<void> {
    const { signal } = this.task.run;
    const interrupt = (): void => void this.#pool.terminate();
    const unlessInterrupted: Done = (unit, result) => void ((result.error && signal?.aborted) || done(unit, result));
    signal?.addEventListener('abort', interrupt);
    try {
      if (units.length > 0)
        await (this.steps.chain
          ? this.#eachAsBytes(units, target, unlessInterrupted)
          : this.#eachAsVinyl(units, target, unlessInterrupted));
    } finally {
      signal?.removeEventListener('abort', interrupt);
    }
    signal?.throwIfAborted();
  }

  /** Sends all the sources, or their results, through the steps that see all files. */
  async together(units: Unit[], target: Target): ReturnType<VinylExecutor['together']> {
    return (await this.#vinylFor(target)).together(units);
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
  }

  async #eachAsBytes(units: Unit[], { writer }: Target, done: Done): Promise<void> {
    const { run, report, config } = this.task;
    const { keepGoing = false, signal } = run;
    // A download cannot be handed to another thread.
    const options = this.#threads > 1 && !units.some(({ source }) => source.fetch) ? writer.options : undefined;
    const started = Date.now();
    let next = 0;

    const work: Work = {
      chain: this.steps.chain!,
      writer,
      isHashed: config !== '',
      sharesOutput: writer.isStream && units.length > 1,
      keepGoing,
      signal,
      warn: (warning) => report.warn(warning),
      progress: (share) => {
        report.progress(share % 1);
        const elapsed = Date.now() - started;
        if (!options || this.#pool.size >= this.#threads - 1 || elapsed < WORKER_PAYS_AFTER_MS / 3) return;
        const left = units.length - next;
        this.expect(left, (elapsed / Math.max(next - 1 + share, 0.01)) * left);
      },
      // Only `--jobs` asks for this: a worker takes 30 MB or more, and pays only after a second of work.
      split: writer.isStream && run.jobs && this.#threads > 1 ? this.#split : undefined,
    };
    const batchSize = (): number =>
      Math.min(LARGEST_BATCH, Math.ceil((units.length - next) / (this.#threads * BATCHES_AHEAD)));
    const stoppingAtFailure = (results: Result[]): Result[] => {
      if (!keepGoing && results.at(-1)?.error) next = units.length;
      return results;
    };

    await this.#pool.run<Unit[], Result[]>({
      next: () =>
        next < units.length && !report.mustStop && !signal?.aborted
          ? units.slice(next, (next += batchSize()))
          : undefined,
      here: (batch) => convertUnits(batch, work).then(stoppingAtFailure),
      there:
        options &&
        (async (batch, worker) => {
          const question: Question = { units: batch, options, keepGoing };
          return stoppingAtFailure((await worker.ask<SentResult[]>(question)).map(unpack));
        }),
      done: (batch, results) => results.forEach((result, index) => done(batch[index], result)),
      perWorker: () => (batchSize() > 1 ? 2 : 1),
    });
  }

  async #eachAsVinyl(units: Unit[], target: Target, done: Done): Promise<void> {
    const { run, report } = this.task;
    const vinyl = await this.#vinylFor(target);
    let [next, made, spent] = [0, 0, 0];
    // Any source takes a millisecond or more, so our own workers need not wait for a measurement.
    if (this.steps.own && this.task.cache.state.time === 0) this.#spawnForEach(units.length);

    await this.#pool.run<Unit, Converted>({
      next: () => (report.mustStop || run.signal?.aborted ? undefined : units[next++]),
      here: async (unit) => {
        await yieldToEventLoop();
        const started = Date.now();
        const converted = await vinyl.convert(unit);
        // The first source also pays for loading the plugins.
        if (made++ > 0) spent += Date.now() - started;
        if (made > SOURCES_TIMED) this.#spawnForEach((spent / made) * (units.length - next));
        return converted;
      },
      there: (unit, worker) => vinyl.convert(unit, worker),
      done: async (unit, converted) => void (report.mustStop || done(unit, await vinyl.finish(converted))),
      perWorker: () => (this.steps.own ? 4 : 2),
    });
  }

  #spawnForEach(millisecondsLeft: number): void {
    const { own } = this.steps;
    const worthwhile = millisecondsLeft / (own ? 4 * WORKER_PAYS_AFTER_MS : GULPFILE_WORKER_PAYS_AFTER_MS);
    const tracker = readTracker();
    const sparesCore = !own && !this.task.run.jobs && millisecondsLeft < LAST_CORE_PAYS_AFTER_MS;
    while (this.#pool.size + 1 <= Math.min(worthwhile, this.#threads - (sparesCore ? 2 : 1))) {
      if (own) this.#pool.spawn({}, own.worker);
      else if (tracker?.isRepeatable) this.#pool.spawn(setupFor(tracker, this.task), 'each-worker.cjs');
      else return;
    }
  }

  async #vinylFor(target: Target): Promise<VinylExecutor> {
    return (this.#vinyl ??= new (await import('./execute-vinyl.js')).VinylExecutor(this.steps, this.task, target));
  }

  readonly #split: Work['split'] = async (file, sink, progress) => {
    const [{ step }, ...more] = this.steps.chain!;
    if (more.length > 0 || !step.splitsAtLines(file.source.path)) return { sink };
    // The work is all computing, so a thread without a core of its own would only take memory.
    const threads = Math.min(this.#threads, usableCores());
    const job = { step, file, threads, pool: this.#pool, spawn: () => this.#spawn(threads - 1), progress };
    return (await import('./segments.js')).convertInSegments(job, sink);
  };

  #spawn(count: number): void {
    while (this.#pool.size < Math.min(count, this.#threads - 1)) {
      const setup: Setup = this.steps.chain!.map(({ step: { name, args } }) => ({ name, args }));
      this.#pool.spawn(setup);
    }
  }
}

function setupFor({ gulpfile = '', invocation, environment }: ReadTracker, { name, run }: TaskRun): EachSetup {
  return { gulpfile, invocation, environment, task: name, argv: process.argv, isSharded: Boolean(run.shard) };
}
