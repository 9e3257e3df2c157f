import { anObject, rule } from '../../core/options.js';

/** A `$name` with its value as JSON text, which keeps the digits of a big number. */
export type Variable = [name: string, json: string, file?: VariableFile];
export type Variables = Variable[];

export interface VariableFile {
  flag: '--slurpfile' | '--rawfile';
  /** Absolute. */
  path: string;
  /** Until the file is read, there is no text, and the variable has no value. */
  text?: string;
}

export const jsonValues = rule('an object of JSON values', (value) => anObject.accepts(value) && isJson(value, []));

export function variablesOf(args: Readonly<Record<string, unknown>> = {}): Variables {
  return Object.entries(args).map(([name, value]) => [name, JSON.stringify(value)]);
}

/** `JSON.stringify` would quietly drop or change anything else. */
function isJson(value: unknown, parents: unknown[]): boolean {
  if (typeof value !== 'object') return ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);
  if (value === null) return true;
  if (parents.includes(value) || !(Array.isArray(value) || anObject.accepts(value))) return false;
  return Object.values(value).every((item) => isJson(item, [...parents, value]));
}
