import { lazy } from '../../core/lazy.js';

export const liquid = lazy<typeof import('liquidjs')>('liquidjs');

/** liquidjs renders with generators, which yield whatever they need worked out: another generator, or a promise. */
export type Work<Result = void> = Generator<unknown, Result, unknown>;

export const isGenerator = (value: unknown): value is Work<unknown> =>
  typeof value === 'object' &&
  value !== null &&
  typeof (value as Work).throw === 'function' &&
  Symbol.iterator in value;
