import { lazy } from '../convert/lazy.js';

export const liquid = lazy<typeof import('liquidjs')>('liquidjs');

/** liquidjs renders with generators, which yield whatever they need worked out: another generator, or a promise. */
export type Work<Result = void> = Generator<unknown, Result, unknown>;

export const has = (value: unknown, method: PropertyKey): boolean =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, method) === 'function';

export const isPromise = (value: unknown): value is PromiseLike<unknown> => has(value, 'then');

export const isGenerator = (value: unknown): value is Work<unknown> =>
  has(value, 'throw') && has(value, Symbol.iterator);
