import type { Parser, TopLevelToken } from 'liquidjs';
import { lazy } from '../../core/lazy.js';

export const liquid = lazy<typeof import('liquidjs')>('liquidjs');

/** liquidjs renders with generators, which yield whatever they need worked out: another generator, or a promise. */
export type Work<Result = void> = Generator<unknown, Result, unknown>;

export interface CountingParser extends Parser {
  /** Called for each token that is made or used, to check the heap now and then. */
  readonly count: <Token extends TopLevelToken | undefined>(token: Token) => Token;
}

export const isGenerator = (value: unknown): value is Work<unknown> =>
  typeof value === 'object' &&
  value !== null &&
  typeof (value as Work).throw === 'function' &&
  Symbol.iterator in value;
