import { parseArgs } from 'node:util';
import { reasonOf, SluiceError } from '../convert/error.js';
import { quote, suggest } from '../convert/wording.js';
import type { Command, Options } from './command.js';
import { type Flag, flag } from './flags.js';

export const HELP = flag('-h, --help', 'print this help');

export const optionName = ({ long }: Flag): string =>
  long.replace(/^no-/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Node's own parser splits the words: it costs nothing to load, where commander would add a third to each start. */
export function parseArguments(command: Command, args: string[]): { operands: string[]; options: Options } {
  const flags = [...Object.values(command.flags()).flat(), HELP];
  const types = flags.map(
    ({ long, short, values }) =>
      [long, { type: values.length > 0 ? 'string' : 'boolean', ...(short && { short }) }] as const,
  );
  const { tokens } = parseArgs({ args, options: Object.fromEntries(types), strict: false, tokens: true });
  const usage = (reason: string): SluiceError =>
    new SluiceError('OPTION', `${reason} (see sluice ${command.name} --help)`);
  const operands: string[] = [];
  const options: Options = {};

  for (let token; (token = tokens.shift());) {
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue, index } = token;
    const known = flags.find(({ long }) => long === name);
    if (!known) throw usage(unknownFlag(args[index], rawName, flags));

    const values = value === undefined ? [] : [value];
    while (values.length > 0 && values.length < known.values.length && tokens[0]) {
      const next = tokens[0].index;
      values.push(args[next]);
      while (tokens[0]?.index === next) tokens.shift();
    }
    // `-o --in-place` has lost its folder; it does not name one.
    const tookFlag = !inlineValue && flags.some(({ long }) => value === `--${long}`);
    if (values.length < known.values.length || tookFlag) throw usage(`${rawName} needs ${known.values.join(' and ')}`);
    if (values.length > known.values.length) throw usage(`${rawName} takes no value`);
    try {
      const option = optionName(known);
      options[option] = known.read ? known.read(values, options[option]) : (value ?? !name.startsWith('no-'));
    } catch (error) {
      throw usage(`${rawName} ${reasonOf(error)}`);
    }
  }

  const names = Object.keys(command.operands);
  const missing = names.filter((name) => !name.startsWith('['))[operands.length];
  if (missing && !options.help) throw usage(`${missing} is missing`);
  if (operands.length > names.length && !names.at(-1)?.includes('...'))
    throw usage(`${quote(operands[names.length])} is one argument too many`);
  return { operands, options };
}

function unknownFlag(word: string, name: string, flags: Flag[]): string {
  const suggestion = suggest(
    word.replace(/=.*/, '').replace(/^-+/, '--'),
    flags.map(({ long }) => `--${long}`),
  );
  const advice = suggestion.startsWith('did you') ? suggestion : 'if it is an argument, put -- before it';
  return `unknown flag ${quote(word.startsWith('--') ? name : word)}; ${advice}`;
}
