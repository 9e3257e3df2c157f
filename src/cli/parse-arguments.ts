import { parseArgs } from 'node:util';
import { reasonOf, SluiceError } from '../core/error.js';
import { type Flag, optionName } from '../core/flags.js';
import { quote } from '../core/wording.js';
import type { Command, Options } from './command.js';
import { HELP } from './flags.js';
import { unknownFlag } from './unknown-flag.js';

/** Node's own parser splits the words: it costs nothing to load, where commander would add a third to each start. */
export function parseArguments(command: Command, args: string[]): { operands: string[]; options: Options } {
  const flags = [...Object.values(command.flags()).flat(), HELP];
  const types = flags.map(
    ({ long, short, values }) =>
      [long, { type: values.length > 0 ? 'string' : 'boolean', ...(short && { short }) }] as const,
  );
  const config = { options: Object.fromEntries(types), strict: false, tokens: true } as const;
  let { tokens } = parseArgs({ ...config, args });
  const operands: string[] = [];
  const options: Options = {};
  const fixedCount = Object.keys(command.operands).filter((name) => !name.includes('...')).length;
  let restFlag: Flag | undefined;

  for (let token; (token = tokens.shift());) {
    if (token.kind === 'option-terminator' && command.passesOn) {
      const first = tokens.findIndex(({ index }) => args[index].startsWith('-'));
      if (first >= 0) options.passedOn = tokens.splice(first).map(({ index }) => args[index]);
    }
    // A negative number is no flag, though Node's parser makes one of each digit.
    if (restFlag && operands.length >= fixedCount && (token.kind === 'positional' || /^-\d/.test(args[token.index]))) {
      const [option, { index }] = [optionName(restFlag), token];
      options[option] = restFlag.read!([args[index]], options[option]);
      tokens = tokens.filter((other) => other.index !== index);
      continue;
    }
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, inlineValue, index } = token;
    const known = flags.find(({ long }) => long === name);
    if (!known) throw misuse(command, unknownFlag(args[index], command, flags));
    const advice = command.misreadFlag?.(args[index]);
    if (advice) throw misuse(command, advice);
    if (known.takesRest) restFlag = known;

    // Node's parser would read `-o=site` as the folder `=site`.
    const value = inlineValue && rawName === `-${known.short}` ? token.value.replace(/^=/, '') : token.value;
    const values = value === undefined ? [] : [value];
    // It also knows of one value only, where `--arg NAME TEXT` has two.
    if (values.length > 0 && values.length < known.values.length && tokens[0]) {
      const next = tokens[0].index;
      const end = next + known.values.length - 1;
      values.push(...args.slice(next, end));
      // A value that looks like a flag has taken the word after it along.
      tokens = parseArgs({ ...config, args: args.slice(end) }).tokens.map((one) => ({
        ...one,
        index: one.index + end,
      }));
    }
    // `-o --in-place` has lost its folder; it does not name one.
    if (values.length < known.values.length || (!inlineValue && isOneOf(flags, value))) {
      throw misuse(command, `${rawName} needs ${known.values.join(' and ')}`);
    }
    if (values.length > known.values.length) throw misuse(command, `${rawName} takes no value`);
    try {
      const option = optionName(known);
      options[option] = known.read ? known.read(values, options[option]) : (value ?? !name.startsWith('no-'));
    } catch (error) {
      throw misuse(command, `${rawName} ${reasonOf(error)}`);
    }
  }

  if (!options.help && !(command.operandsFlag && options[command.operandsFlag])) checkCount(command, operands);
  return { operands, options };
}

function isOneOf(flags: Flag[], word?: string): boolean {
  return flags.some(({ long, short }) => word === `--${long}` || (short && word === `-${short}`));
}

function checkCount(command: Command, operands: string[]): void {
  const names = Object.keys(command.operands);
  const missing = names.filter((name) => !name.startsWith('['))[operands.length];
  const isOneTooMany = operands.length > names.length && !names.at(-1)?.includes('...');
  if (!missing && !isOneTooMany) return;
  const problem = missing ? `${missing} is missing` : `${quote(operands[names.length])} is one argument too many`;
  throw misuse(command, `${problem}; write sluice ${command.name} ${names.join(' ')}`);
}

function misuse({ name }: Command, reason: string): SluiceError {
  return new SluiceError('OPTION', `${reason} (see sluice ${name} --help)`);
}
