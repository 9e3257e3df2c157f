import type Vinyl from 'vinyl';
import type { FileContext } from '../core/converter.js';
import { SluiceError } from '../core/error.js';
import { stepOf, streamOf } from '../core/plugin.js';
import type { Step } from '../core/step.js';
import { type FileFunction, functionStream } from './function-step.js';
import type { ChainedStep } from './open-chain.js';
import { withPackages } from './step-packages.js';

/** Any gulp plugin's stream. */
export type StepStream = NodeJS.ReadWriteStream;

/** A stream that has to be given vinyl files, and the package that it comes from if that is known. */
export interface StreamStep {
  stream: StepStream;
  plugin?: string;
}

/** Steps that work on vinyl files. */
export interface Pipeline {
  streams: StreamStep[];
  /** A plugin among them that drops the files which it takes to be up to date. */
  skipper?: string;
  /** All are our own plugins, and none hands a file to the user's code. */
  takesStreams: boolean;
}

export type StepHooks = Required<Pick<FileContext, 'warn' | 'dependsOn' | 'report'>>;

/** How sources become vinyl files, and vinyl files outputs. */
export interface VinylOptions {
  sourcemaps?: boolean | string;
  removeBOM?: boolean;
}

/** A task's steps: a `chain` of our converters, or else `each`, `all`, or the one and then the other. */
export interface Steps extends VinylOptions {
  /** `undefined` marks a third-party plugin or a function. Those of `each` are not among them. */
  described: (Step | undefined)[];
  /** Whether `described` says all that the result depends on. */
  isSerializable: boolean;
  /** The task has `each`, so what its steps read is tracked and its results are stored. */
  isTracked?: boolean;
  /** For steps that are all our own code, which needs neither tracking nor a guard against stray throws. */
  own?: {
    /** The bundle that makes them on a worker. */
    worker: string;
    /** Called before `all` runs, with the means to say what that reads. */
    declareReads(hooks: StepHooks): void;
  };
  chain?: ChainedStep[];
  /** Makes the steps for one source. */
  each?: () => Pipeline;
  /** The steps that see all files. */
  all?: Pipeline;
  /** Ends the streams of a chain, for those who listen for that. */
  end?(): void;
}

export interface StepOptions extends VinylOptions {
  each?: () => unknown;
  isSharded?: boolean;
}

/** Listeners that each of our streams has, or that cannot change a result. */
const HARMLESS_EVENTS: unknown[] = ['prefinish', 'pipe', 'error'];
/** A listener for these gets the vinyl files, and may change them. */
const FILE_EVENTS: unknown[] = ['data', 'readable'];
const SKIPPERS = ['gulp-changed', 'gulp-changed-in-place', 'gulp-newer', 'gulp-cached'];

export function chainOf(...steps: Step[]): Steps {
  return {
    described: steps,
    chain: steps.map((step) => ({ step })),
    isSerializable: steps.every((step) => step.serializable),
  };
}

/** Calls a task's `steps`, and chooses the lightest way to run them that gives the same result. */
export function makeSteps(factory: () => unknown, { each, isSharded, ...options }: StepOptions = {}): Steps {
  const all = pipelineOf('steps', factory);
  const streams = all.streams.map(({ stream }) => stream);
  const described = streams.map(stepOf);
  const heard = streams.filter((stream) => eventsOf(stream).length > 0);
  const isSerializable = heard.length === 0 && described.every((step) => step?.serializable);
  const known = { described, isSerializable, ...options };

  if (each) {
    // A function may count on seeing all files. In a shard it cannot, so it may as well see each by itself.
    const seesOneFile = isSerializable || (isSharded && !all.hasForeign);
    let model: Pipeline | undefined;
    const first = (): Pipeline => (model ? pipelineOf('each', each, model) : (model = pipelineOf('each', each)));
    if (!seesOneFile) return { ...known, isTracked: true, each: first, all };
    return {
      ...known,
      isTracked: true,
      each: streams.length > 0 ? () => joined(first(), pipelineOf('steps', factory)) : first,
    };
  }
  const needsVinyl = Boolean(options.sourcemaps) || options.removeBOM;
  const handsOutFiles = heard.some((stream) => eventsOf(stream).some((name) => FILE_EVENTS.includes(name)));
  if (described.includes(undefined) || handsOutFiles || (needsVinyl && heard.length > 0)) return { ...known, all };
  if (needsVinyl) return { ...known, each: () => pipelineOf('steps', () => described.map((step) => streamOf(step!))) };
  return {
    ...known,
    chain: streams.map((stream) => ({ step: stepOf(stream)!, events: heard.includes(stream) ? stream : undefined })),
    end: () => heard.forEach((stream) => stream.resume().end()),
  };
}

export function renamed(relative: string, chain: ChainedStep[]): string {
  return chain.reduce((name, { step }) => step.rename(name), relative);
}

/** Finding the plugins' packages takes longer than making them, so it is spared where an earlier call is a `model`. */
function pipelineOf(field: string, factory: () => unknown, model?: Pipeline): Pipeline & { hasForeign: boolean } {
  const found = model ? undefined : withPackages(factory);
  const made = found ? found.made : factory();
  const items = Array.isArray(made) ? (made as unknown[]).filter((item) => item != null && item !== false) : undefined;
  if (!items?.every((item) => isStream(item) || typeof item === 'function')) {
    throw new SluiceError('OPTION', `${field} must return an array of streams or functions, such as [uppercase()]`);
  }
  return {
    streams: items.map((item, index) =>
      isStream(item)
        ? {
            stream: item,
            plugin: stepOf(item)?.name ?? found?.packagesOf(item).at(-1) ?? model?.streams[index]?.plugin,
          }
        : { stream: functionStream(item as FileFunction<Vinyl>), plugin: item.name || 'a function' },
    ),
    skipper: model?.skipper ?? SKIPPERS.find((name) => found?.packages.has(name)),
    takesStreams: items.every((item) => isStream(item) && stepOf(item)?.serializable && eventsOf(item).length === 0),
    hasForeign: items.some((item) => isStream(item) && !stepOf(item)),
  };
}

const joined = (first: Pipeline, second: Pipeline): Pipeline => ({
  ...first,
  streams: [...first.streams, ...second.streams],
  takesStreams: first.takesStreams && second.takesStreams,
});

const eventsOf = (stream: StepStream): unknown[] =>
  stream.eventNames().filter((name) => !HARMLESS_EVENTS.includes(name));

function isStream(value: unknown): value is StepStream {
  const { pipe, write } = (value ?? {}) as Record<string, unknown>;
  return typeof pipe === 'function' && typeof write === 'function';
}
