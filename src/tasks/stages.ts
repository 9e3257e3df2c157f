import { SluiceError } from '../core/error.js';
import { stepOf } from '../core/plugin.js';
import type { Step } from '../core/step.js';
import type { Stage } from './open-stages.js';
import type { StepStream } from './through-vinyl.js';

/** Events that a converter raises by itself. Any other takes a real stream. */
const CONVERTER_EVENTS = ['match', 'warning'];

/** Listeners that each of our streams has, or that cannot change a result. */
const HARMLESS_EVENTS = ['prefinish', 'pipe', 'error'];

interface Described {
  /** Nothing stands for another package's plugin. */
  described: (Step | undefined)[];
  /** Whether `described` says all that the result depends on. */
  isSerializable: boolean;
}

export interface OwnSteps extends Described {
  stages: Stage[];
  streams?: undefined;
}

/** A task's steps, in the form that lets them run fastest. */
export type Steps = OwnSteps | (Described & { streams: StepStream[] });

export function makeSteps(steps: () => unknown): Steps {
  const streams = steps();
  if (!Array.isArray(streams) || !streams.every(isStream)) {
    throw new SluiceError('OPTION', 'steps must return an array of streams, such as [uppercase()]');
  }
  const described = streams.map(stepOf);
  const listenedTo = streams.flatMap((stream) => stream.eventNames?.().map(String) ?? []);
  const events = listenedTo.filter((name) => !HARMLESS_EVENTS.includes(name));
  if (!streams.every(stepOf) || !events.every((name) => CONVERTER_EVENTS.includes(name)))
    return { described, isSerializable: false, streams };
  const stages = streams.map((stream) => ({ step: stepOf(stream)!, events: stream }));
  return { described, stages, isSerializable: events.length === 0 && stages.every(({ step }) => step.serializable) };
}

function isStream(value: unknown): value is StepStream {
  if (stepOf(value)) return true;
  const { pipe, write } = (value ?? {}) as Record<string, unknown>;
  return typeof pipe === 'function' && typeof write === 'function';
}

export function renamed(relative: string, { stages }: OwnSteps): string {
  return stages.reduce((name, { step }) => step.rename(name), relative);
}

/** The encoding that the sources are said to have. */
export function encodingOf({ described: [first] }: Steps): string | undefined {
  return first?.encoding;
}
