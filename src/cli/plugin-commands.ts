import { type Plugin, stepFor } from '../core/plugin.js';
import type { Step } from '../core/step.js';
import type { Context, Options } from './command.js';
import { datesCommand } from './dates-command.js';
import { type Flag, flag, positiveNumber } from './flags.js';
import { jqCommand } from './jq-command.js';
import { markdownCommand } from './markdown-command.js';
import { matchCommand, replaceCommand } from './pattern-commands.js';
import type { Request } from './run-plugin.js';
import { templateCommand } from './template-command.js';

/** A plugin as a command. Its flags arrive as options of the same name in camelCase. */
export type PluginCommand = Description & (WithStep | WithOwnRun);

interface Description {
  name: string;
  summary: string;
  /** What comes before the inputs, each with its help. */
  operands?: Record<string, string>;
  flags(): Flag[];
  examples: string[];
  /** Whether it has `--in-place`. */
  canEdit: boolean;
  /** Which files a folder stands for. Default: all. */
  extensions?(options: Options): string[] | undefined;
  /** It prints findings: with several files each line names its file, and to find nothing is exit code 1. */
  searches?: boolean;
  /** After the run, a guess at a slip in arguments that are valid. Only a person at a terminal is told. */
  hint?(request: Request, exitCode: number): string | false;
}

interface WithOwnRun {
  /** Loads its own way to run, and returns the exit code. */
  run(request: Request, context: Context): Promise<number>;
}

interface WithStep {
  /** Loads the plugin, and only that one. */
  step(operands: string[], options: Options): Promise<Step>;
}

/** The plugins check their options themselves, with better messages than a flag parser has. */
const stepFrom = <Args extends unknown[]>(plugin: { default: Plugin<Args> }, ...args: unknown[]): Step =>
  stepFor(plugin.default, args as Args);

export const pluginCommands: PluginCommand[] = [
  matchCommand,
  replaceCommand,
  datesCommand,
  jqCommand,
  {
    name: 'uppercase',
    summary: 'turn text into upper case',
    flags: () => [flag('--locale TAG', 'a language whose own rules apply, such as tr')],
    examples: ['uppercase notes.txt', "uppercase 'labels/*.txt' --locale tr -o out"],
    canEdit: true,
    step: async (_, options) => stepFrom(await import('../../plugins/uppercase.js'), options),
  },
  markdownCommand,
  templateCommand,
  {
    name: 'limit',
    summary: 'keep the first characters',
    operands: { COUNT: 'how many code points to keep' },
    flags: () => [],
    examples: ['limit 200 notes.txt', 'limit 1000 https://example.org/big.log'],
    canEdit: true,
    step: async ([count], options) =>
      stepFrom(await import('../../plugins/limit.js'), /^\d+$/.test(count) ? Number(count) : count, options),
  },
  {
    name: 'line-breaks',
    summary: 'turn plain text into HTML with <br>',
    flags: () => [],
    examples: ['line-breaks poem.txt'],
    canEdit: false,
    step: async (_, options) => stepFrom(await import('../../plugins/line-breaks.js'), options),
  },
  {
    name: 'ascii',
    summary: 'draw a PNG as text',
    flags: () => [
      flag('--width N', "in characters (default: the image's, at most 80)", positiveNumber),
      flag('--no-aspect', 'do not halve the height'),
      flag('--palette CHARACTERS', 'what to draw with, from dark to bright'),
    ],
    examples: ['ascii logo.png --width 40', 'ascii icons -o text'],
    canEdit: false,
    extensions: () => ['png'],
    step: async (_, options) => stepFrom(await import('../../plugins/ascii.js'), options),
  },
];
