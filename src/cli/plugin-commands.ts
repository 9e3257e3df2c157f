import { type Plugin, stepFor } from '../convert/plugin.js';
import type { Step } from '../convert/step.js';
import type { Context, Options } from './command.js';
import { datesCommand } from './dates-command.js';
import { type Flag, flag, positiveNumber } from './flags.js';
import { jqCommand } from './jq-command.js';
import { markdownCommand } from './markdown-command.js';
import type { Request } from './run-plugin.js';
import { templateCommand } from './template-command.js';

/** A plugin as a command. Its flags arrive as options of the same name in camelCase. */
export type PluginCommand = Description & (Ordinary | Special);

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
}

interface Special {
  /** Loads its own way to run, and returns the exit code. */
  run(request: Request, context: Context): Promise<number>;
}

interface Ordinary {
  /** Loads the plugin, and only that one. */
  step(operands: string[], options: Options): Promise<Step>;
}

/** The plugins check their options themselves, with better messages than a flag parser has. */
const stepOf = <Args extends unknown[]>(plugin: { default: Plugin<Args> }, ...args: unknown[]): Step =>
  stepFor(plugin.default, args as Args);

const patternFlags = (): Flag[] => [
  flag('-i, --ignore-case', 'ignore case'),
  flag('-F, --fixed-strings', 'take the arguments literally'),
  flag('--flags LETTERS', 'more regex flags, such as s to let . match a line end'),
];

const PATTERN = 'a JavaScript regex; ^ and $ are the ends of a line';

export const pluginCommands: PluginCommand[] = [
  {
    name: 'match',
    summary: 'print every match of a pattern',
    operands: { PATTERN },
    flags: () => [
      ...patternFlags(),
      flag('--group GROUP', 'print this capture, by number or name', ([text]) =>
        /^\d+$/.test(text) ? Number(text) : text,
      ),
      flag('--format FORMAT', 'text (default), json (with positions and captures) or keep (the input as it is)'),
      flag('--expect WHAT', 'some: fail a file with no match; none: fail a file at its first match'),
    ],
    examples: [String.raw`match 'TODO: .*' src`, String.raw`match debugger 'src/**/*.js' --expect none`],
    canEdit: false,
    searches: true,
    async step([pattern], { ignoreCase, fixedStrings, flags, ...options }) {
      const { commandPattern } = await import('../regex/command-pattern.js');
      const regex = commandPattern(pattern, { ignoreCase, fixedStrings, flags } as object);
      return stepOf(await import('../../plugins/match.js'), regex, options);
    },
  },
  {
    name: 'replace',
    summary: 'replace every match of a pattern',
    operands: { PATTERN, TEXT: String.raw`what a match becomes; understands $1, $<name>, $&, \n, \t and \\` },
    flags: () => [
      ...patternFlags(),
      flag('--expect WHAT', 'some: fail a file with no match'),
      flag('--no-skip-binary', 'edit binary files too'),
    ],
    examples: [
      String.raw`replace 'v(\d+)' 'version $1' 'src/**/*.ts' --in-place --dry-run`,
      'replace -F @VERSION@ 1.2.0 templates -o dist',
    ],
    canEdit: true,
    async step([pattern, text], { ignoreCase, fixedStrings, flags, ...options }) {
      const { commandPattern, commandTemplate } = await import('../regex/command-pattern.js');
      const regex = commandPattern(pattern, { ignoreCase, fixedStrings, flags } as object);
      return stepOf(
        await import('../../plugins/replace.js'),
        regex,
        commandTemplate(text, fixedStrings === true),
        options,
      );
    },
  },
  datesCommand,
  jqCommand,
  {
    name: 'uppercase',
    summary: 'turn text into upper case',
    flags: () => [flag('--locale TAG', 'a language whose own rules apply, such as tr')],
    examples: ['uppercase notes.txt', "uppercase 'labels/*.txt' --locale tr -o out"],
    canEdit: true,
    step: async (_, options) => stepOf(await import('../../plugins/uppercase.js'), options),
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
      stepOf(await import('../../plugins/limit.js'), /^\d+$/.test(count) ? Number(count) : count, options),
  },
  {
    name: 'line-breaks',
    summary: 'turn plain text into HTML with <br>',
    flags: () => [],
    examples: ['line-breaks poem.txt'],
    canEdit: false,
    step: async (_, options) => stepOf(await import('../../plugins/line-breaks.js'), options),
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
    step: async (_, options) => stepOf(await import('../../plugins/ascii.js'), options),
  },
];
