import { SluiceError } from '../convert/error.js';
import type { Token } from './tokens.js';

/** What a filter needs beside the value at hand. In doubt it needs more, which costs time but changes no result. */
export interface Traits {
  readsInputs: boolean;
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
    readsClock: uses('now'),
    readsZone: uses('localtime', 'strflocaltime', 'strftime', 'strptime', 'mktime'),
    readsEnvironment: uses('env', '$ENV'),
    takesElements: ITERATION_FIRST.test(tokens.map(shapeOf).join(' ')),
  };
}

/** `.[]`, then constant steps of a path, then the end or a pipe, which binds more loosely than all else. */
const ITERATION_FIRST = /^\. \[ \](?: \?| field| \. string| \[(?: string| number)? \])*(?:$| \| )/;

const shapeOf = ({ kind, text }: Token): string => (kind === 'sign' ? text : kind);

export function refuseWhatIsNotOffered(tokens: Token[]): void {
  const isDefined = (name: string): boolean =>
    tokens.some(({ text }, index) => text === 'def' && tokens[index + 1]?.text === name);
  for (const { kind, text } of tokens) {
    if (kind !== 'word') continue;
    if (['import', 'include', 'module'].includes(text) || (text === 'modulemeta' && !isDefined(text))) {
      throw new SluiceError('OPTION', `modules are not offered (${text}); put the definitions in the filter`);
    }
    if (['input_filename', 'input_line_number'].includes(text) && !isDefined(text)) {
      throw new SluiceError('OPTION', `${text} is not offered`);
    }
  }
}
