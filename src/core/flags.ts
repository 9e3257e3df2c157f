import { SluiceError } from './error.js';
import { quote } from './wording.js';

/** One flag of a command. `--from-zone` sets the option `fromZone`, and `--no-gfm` sets `gfm` to false. */
export interface Flag {
  long: string;
  short?: string;
  /** The names of the values that follow it; none for a switch. */
  values: string[];
  help: string;
  /** The option that it sets, where two flags fill one in the order given. */
  option?: string;
  /** The arguments after it that would be inputs go to its `read`, one by one. */
  takesRest?: boolean;
  /** Turns the values into the option. `earlier` is what an earlier use of the flag gave. */
  read?: (values: string[], earlier: unknown) => unknown;
}

/** From the way that help shows it, such as `-o, --output FOLDER`. */
export function flag(syntax: string, help: string, read?: Flag['read']): Flag {
  const [, short, long, values] = /^(?:-(\w), )?--(\S+) ?(.*)$/.exec(syntax)!;
  return { long, short, values: values ? values.split(' ') : [], help, read };
}

export const optionName = ({ long, option }: Flag): string =>
  option ?? long.replace(/^no-/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

export const repeatable: Flag['read'] = (values, earlier = []) => [...(earlier as string[]), ...values];

export function wholeNumber([text]: string[]): number {
  if (!/^\d+$/.test(text)) throw wrongValue(text, 'a whole number');
  return Number(text);
}

export function positiveNumber([text]: string[]): number {
  if (!/^[1-9]\d*$/.test(text)) throw wrongValue(text, 'a whole number, 1 or more');
  return Number(text);
}

/** For an argument that a plugin checks itself, with a better message than the parser has. */
export const numberIfDigits = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : text);

/** The parser puts the flag's name in front. */
export function wrongValue(text: string, expected: string): SluiceError {
  return new SluiceError('OPTION', `must be ${expected}, not ${quote(text)}`);
}

export function byteSize([text]: string[]): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (amount === undefined) throw wrongValue(text, 'a size such as 4096, 64kb or 1.5gb');
  return Math.floor(Number(amount) * 1024 ** ' kmgt'.indexOf(unit.toLowerCase() || ' '));
}
