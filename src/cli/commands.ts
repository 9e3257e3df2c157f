import { SluiceError } from '../core/error.js';
import { byteSize, flag, optionName } from '../core/flags.js';
import { checkValue, oneOf } from '../core/options.js';
import { loadPlugin, pluginNames } from '../core/plugin.js';
import type { Command } from './command.js';
import { commandForPlugin } from './command-for-plugin.js';
import { EXIT } from './exit-codes.js';
import { runFlags } from './flags.js';
import { serveCommand } from './serve-command.js';
import { siteCommand } from './site-command.js';

const gulpfileFlag = flag('--gulpfile FILE', 'default: the nearest gulpfile, in this folder or above it');

const taskCommands: Command[] = [
  {
    name: 'run',
    summary: 'run tasks of a gulpfile',
    operands: { '[TASK...]': 'tasks to run together (default: the default export)' },
    passesOn: true,
    flags: () => ({
      Options: [
        gulpfileFlag,
        flag('--series', 'run the tasks in turn'),
        flag('--only', 'run only the named tasks, not the tasks that they need'),
        flag('--cache-dir FOLDER', 'where the results of a task\'s "each" are cached (default: .sluice/cache)'),
        flag('--cache-size SIZE', 'the largest size of that cache (default: 1gb)', byteSize),
      ],
      Running: runFlags(),
    }),
    examples: [
      'run',
      'run posts site --keep-going',
      'run site --watch',
      'run site --shard 1/4',
      'run build -- --env live',
    ],
    habits: {
      '-T --tasks --tasks-simple --tasks-json': 'sluice graph lists the tasks',
      '-f': 'use --gulpfile FILE',
      '-S --silent': 'use --quiet',
      '--continue': 'use --keep-going',
    },
    run: async (names, flags, context) => (await import('./run-tasks.js')).runNamedTasks(names, flags, context),
  },
  {
    name: 'clean',
    summary: 'remove the outputs of tasks, unless they have been changed since',
    operands: { '[TASK...]': 'default: all, also tasks and output folders that the gulpfile no longer has' },
    flags: () => ({
      Options: [
        gulpfileFlag,
        flag('--dry-run', 'remove nothing, and list what would go'),
        flag('--explain', 'name each file that is removed'),
        ...runFlags().filter(({ long }) => long === 'quiet' || long === 'verbose'),
      ],
    }),
    examples: ['clean', 'clean site --dry-run'],
    run: async (names, flags, context) => (await import('./clean-tasks.js')).cleanTasks(names, flags, context),
  },
  {
    name: 'graph',
    summary: 'show the tasks of a gulpfile and what they need',
    operands: { '[TASK]': 'default: all' },
    flags: () => ({ Options: [gulpfileFlag, flag('--format FORMAT', 'tree (default) or mermaid')] }),
    examples: ['graph', 'graph site --format mermaid'],
    run: async (names, flags, context) => (await import('./print-graph.js')).printGraph(names, flags, context),
  },
];

const completionsCommand: Command = {
  name: 'completions',
  summary: "print a script that lets a shell complete sluice's commands and flags",
  operands: { SHELL: 'bash, zsh or fish' },
  flags: () => ({ Options: [] }),
  examples: ['completions bash >> ~/.bashrc', 'completions fish > ~/.config/fish/completions/sluice.fish'],
  async run([shell], _, { terminal }) {
    const { COMPLETIONS } = await import('./completions.js');
    checkValue('SHELL', shell, oneOf(...Object.keys(COMPLETIONS)));
    terminal.print(COMPLETIONS[shell](allCommands()));
    return EXIT.done;
  },
};

const otherCommands = [...taskCommands, siteCommand, serveCommand, completionsCommand];

/** Loads no plugin but the one that is named. */
export function findCommand(name: string): Command | undefined {
  const other = otherCommands.find((command) => command.name === name);
  const found = other ?? (pluginNames().includes(name) ? commandForPlugin(loadPlugin(name)) : undefined);
  return found && namingFlags(found);
}

/** Loads every plugin. */
export function allCommands(): Command[] {
  return [...pluginNames().map(loadPlugin).map(commandForPlugin), ...otherCommands];
}

/** The library checks the options, so its messages open with `fromZone` where the user typed `--from-zone`. */
function namingFlags(command: Command): Command {
  function reworded(error: unknown): unknown {
    if (!(error instanceof SluiceError) || error.code !== 'OPTION' || error.fileName !== undefined) return error;
    const [, option, rest] = /^(\w+)( (?:must be|cannot read|")[^]*)/.exec(error.reason) ?? [];
    const flags = Object.values(command.flags()).flat();
    const named = flags.find((one) => optionName(one) === option);
    const typed = named ? `--${named.long}` : Object.keys(command.operands).find((one) => one.toLowerCase() === option);
    return typed ? new SluiceError('OPTION', typed + rest, { cause: error }) : error;
  }
  return {
    ...command,
    run: (...args) =>
      command.run(...args).catch((error: unknown) => {
        throw reworded(error);
      }),
  };
}
