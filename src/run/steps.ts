import { SluiceError } from '../core/error.js';
import { stepOf } from '../core/plugin.js';
import type { Step } from '../core/step.js';
import type { ChainedStep } from './open-chain.js';
import { withPackages } from './step-packages.js';

/** Any gulp plugin's stream. */
export type StepStream = NodeJS.ReadWriteStream;

/** A stream that has to be given vinyl files, and the package that it comes from if that is known. */
export interface StreamStep {
  stream: StepStream;
  plugin?: string;
}

/** A task's steps. They are either a `chain` of our converters, or `streams`. */
export interface Steps {
  /** `undefined` marks a third-party plugin. */
  described: (Step | undefined)[];
  /** Whether `described` says all that the result depends on. */
  isSerializable: boolean;
  chain?: ChainedStep[];
  streams?: StreamStep[];
  /** A plugin among them that drops the files which it takes to be up to date. */
  skipper?: string;
  /** Ends the streams of a chain, for those who listen for that. */
  end?(): void;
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

export function makeSteps(factory: () => unknown): Steps {
  const { made: streams, packagesOf, packages } = withPackages(factory);
  if (!Array.isArray(streams) || !streams.every(isStream)) {
    throw new SluiceError('OPTION', 'steps must return an array of streams, such as [uppercase()]');
  }
  const described = streams.map(stepOf);
  const eventsOf = (stream: StepStream): unknown[] =>
    stream.eventNames().filter((name) => !HARMLESS_EVENTS.includes(name));
  if (streams.some((stream) => !stepOf(stream) || eventsOf(stream).some((name) => FILE_EVENTS.includes(name)))) {
    return {
      described,
      isSerializable: false,
      streams: streams.map((stream) => ({ stream, plugin: stepOf(stream)?.name ?? packagesOf(stream).at(-1) })),
      skipper: SKIPPERS.find((name) => packages.has(name)),
    };
  }
  const heard = streams.filter((stream) => eventsOf(stream).length > 0);
  return {
    described,
    isSerializable: heard.length === 0 && described.every((step) => step!.serializable),
    chain: streams.map((stream) => ({ step: stepOf(stream)!, events: heard.includes(stream) ? stream : undefined })),
    end: () => heard.forEach((stream) => stream.resume().end()),
  };
}

function isStream(value: unknown): value is StepStream {
  const { pipe, write } = (value ?? {}) as Record<string, unknown>;
  return typeof pipe === 'function' && typeof write === 'function';
}

export function renamed(relative: string, chain: ChainedStep[]): string {
  return chain.reduce((name, { step }) => step.rename(name), relative);
}
