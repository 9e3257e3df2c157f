import { inspect, types } from 'node:util';
import { SluiceError } from './error.js';
import { quote, suggest } from './wording.js';

/** What an option or an argument may be. */
export interface Rule {
  /** Completes "must be …". */
  expected: string;
  accepts(value: unknown): boolean;
}

/** A rule for every option, so that the compiler notices one without. */
export type Rules<Options> = { [Name in keyof Options]-?: Rule };

export const rule = (expected: string, accepts: (value: unknown) => boolean): Rule => ({ expected, accepts });

export const aBoolean = rule('true or false', (value) => typeof value === 'boolean');
export const aString = rule('a string', (value) => typeof value === 'string');
export const someText = rule('a string that is not empty', (value) => typeof value === 'string' && value !== '');
export const aFunction = rule('a function', (value) => typeof value === 'function');
export const aRegExp = rule('a RegExp', types.isRegExp);
export const anObject = rule('an object', (value) => Object.prototype.toString.call(value) === '[object Object]');

export const aLocale = rule('a language tag such as "de" or "pt-BR"', (value) => {
  try {
    return typeof value === 'string' && Intl.getCanonicalLocales(value).length === 1;
  } catch {
    return false;
  }
});

export function anInteger(least: number, most = Infinity): Rule {
  const range = most === Infinity ? `${least} or more` : `from ${least} to ${most}`;
  return rule(
    `a whole number, ${range}`,
    (value) => typeof value === 'number' && Math.floor(value) === value && value >= least && value <= most,
  );
}

export function oneOf(...choices: string[]): Rule {
  return rule(`one of ${choices.map(quote).join(', ')}`, (value) => choices.includes(value as string));
}

export function either(...rules: Rule[]): Rule {
  return rule(rules.map(({ expected }) => expected).join(', or '), (value) => rules.some((one) => one.accepts(value)));
}

export function listOf(item: Rule): Rule {
  return rule(
    `an array, each item ${item.expected}`,
    (value) => Array.isArray(value) && value.every((one) => item.accepts(one)),
  );
}

export function checkValue(name: string, value: unknown, expectation: Rule): void {
  if (expectation.accepts(value)) return;
  throw new SluiceError('OPTION', `${name} must be ${expectation.expected}, not ${shown(value)}`);
}

/** Refuses unknown and wrong options. One that is `undefined` counts as left out. */
export function checkOptions<Options extends object>(options: Options, rules: Rules<Options>): void {
  checkValue('options', options, anObject);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new SluiceError('OPTION', `unknown option ${quote(name)}; ${suggest(name, Object.keys(rules))}`);
    }
    if (value !== undefined) checkValue(name, value, rules[name as keyof Options]);
  }
}

/** Refuses what follows a function's last argument. It may be an option of gulp's that someone relies on. */
export function checkNoMore(name: string, more: unknown[]): void {
  const extra = more.find((value) => value !== undefined);
  if (extra === undefined) return;
  throw new SluiceError('OPTION', `${name} takes no further argument, but got ${shown(extra)}`);
}

const shown = (value: unknown): string =>
  typeof value === 'string' ? quote(value) : inspect(value, { depth: 0, breakLength: Infinity });
