import type { Token } from './tokens.js';

/** What a filter needs beside the value at hand. In doubt it needs more, which costs time but changes no result. */
export interface Traits {
  readsInputs: boolean;
  readsFileName: boolean;
  readsClock: boolean;
  readsZone: boolean;
  readsEnvironment: boolean;
  /** It is `.[] | …`, so an array gives what its elements would give, each in an array of its own. */
  takesElements: boolean;
}

export function traitsOf(tokens: Token[]): Traits {
  const uses = (...names: string[]): boolean => tokens.some(({ kind, text }) => kind !== 'key' && names.includes(text));
  return {
    readsInputs: uses('input', 'inputs'),
    readsFileName: uses('input_filename'),
    readsClock: uses('now'),
    readsZone: uses('localtime', 'strflocaltime', 'strftime', 'strptime', 'mktime'),
    readsEnvironment: uses('env', '$ENV'),
    takesElements: ITERATION_FIRST.test(tokens.map(shapeOf).join(' ')),
  };
}

/** `.[]`, then constant steps of a path, then the end or a pipe, which binds more loosely than all else. */
const ITERATION_FIRST = /^\. \[ \](?: \?| field| \. string| \[(?: string| number)? \])*(?:$| \| )/;

const shapeOf = ({ kind, text }: Token): string => (kind === 'sign' ? text : kind);
