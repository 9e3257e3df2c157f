import { types } from 'node:util';
import type { Step } from '../core/step.js';
import { packageVersion } from '../core/version.js';
import { hashOf } from './fingerprint.js';

/** All that an output depends on beside its source. */
export interface Configuration {
  /** `undefined` marks a third-party plugin. */
  steps: (Step | undefined)[];
  /** What else decides how the steps are run. */
  options?: object;
  cacheKey?: unknown;
  /** The name and the hash of each of the task's `inputs`. */
  inputs: string[][];
  /** A new version, or a new day, is no reason to edit a file in place again. */
  inPlace: boolean;
}

const REASONS = [
  'gulp-sluice has another version',
  'the steps changed',
  'cacheKey changed',
  'an input changed',
  'the list of sources, their results, or dest changed',
];

/**
 * A short hash for each of the first four `REASONS`. The hash of an in-place edit must stay the same in every release,
 * so the name and arguments that a call or a command line gives a step are part of the stored format.
 */
export function configHashOf({ steps, options, cacheKey, inputs, inPlace }: Configuration): string {
  const described = steps.map(
    (step) => step && [step.name, settled(step.storedArgs), inPlace ? null : step.circumstances],
  );
  const parts = [inPlace ? null : packageVersion(), options ? [described, options] : described, cacheKey, inputs];
  return parts.map((part) => hashOf(JSON.stringify(canonical(part))).slice(0, 8)).join('.');
}

export function whyConfigDiffers(before: string, now: string): string {
  if (before === '') return 'it did not finish last time';
  const parts = before.split('.');
  return REASONS[now.split('.').findIndex((part, index) => part !== parts[index])] ?? REASONS.at(-1)!;
}

/** The same for all ways to write a call: neither the order of options counts, nor what is left out. */
function settled(args: readonly unknown[]): unknown[] {
  const all = args.map((arg) => {
    if (!isPlainObject(arg)) return arg;
    const given = Object.entries(arg).filter(([, value]) => value !== undefined);
    return given.length > 0 ? Object.fromEntries(given.sort(([one], [other]) => (one < other ? -1 : 1))) : undefined;
  });
  return all.slice(0, all.findLastIndex((arg) => arg !== undefined) + 1);
}

function isPlainObject(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)
  );
}

/** Tags what JSON would lose or confuse. A function's source is left out: it varies with the gulpfile's loader. */
function canonical(value: unknown, parents: unknown[] = []): unknown {
  if (typeof value === 'function') return ['function'];
  if (typeof value !== 'object' || value === null) return [typeof value, String(value)];
  if (types.isRegExp(value)) return ['regex', value.source, value.flags];
  if (types.isDate(value)) return ['date', value.getTime()];
  if (!Array.isArray(value) && !isPlainObject(value)) return ['instance'];
  if (parents.includes(value)) return ['cycle'];
  const entries = Object.entries(value).map(([key, item]) => [key, canonical(item, [...parents, value])]);
  return [Array.isArray(value) ? 'array' : 'object', entries];
}
