import { SluiceError } from '../core/error.js';
import type { Command } from './command.js';
import { type Flag, flag, optionName, outputFlags, runFlags, textFlags, urlFlags } from './flags.js';
import { type PluginCommand, pluginCommands } from './plugin-commands.js';
import { serveCommand } from './serve-command.js';

const gulpfileFlag = flag('--gulpfile FILE', 'default: gulpfile.ts, .js, .mjs, .cjs, .mts or .cts in this folder');

const taskCommands: Command[] = [
  {
    name: 'run',
    summary: 'run tasks of a gulpfile',
    operands: { '[TASK...]': 'tasks to run together (default: the default export)' },
    flags: () => ({ Options: [gulpfileFlag, flag('--only', 'leave out what the tasks need')], Running: runFlags() }),
    examples: ['run', 'run posts site --keep-going', 'run site --watch', 'run site --shard 1/4'],
    run: async (names, flags, context) => (await import('./run-tasks.js')).runNamedTasks(names, flags, context),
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

export const commands = [...pluginCommands.map(asCommand), ...taskCommands, serveCommand].map(namingFlags);

function asCommand(plugin: PluginCommand): Command {
  const ownFlags = (): Flag[] => [...plugin.flags(), ...textFlags()];
  const operandCount = Object.keys(plugin.operands ?? {}).length;
  return {
    ...plugin,
    operands: { ...plugin.operands, '[INPUT...]': 'files, folders, quoted globs, URLs, or - (default: stdin)' },
    flags: () => ({ Options: ownFlags(), Output: outputFlags(plugin.canEdit), Running: runFlags(), URLs: urlFlags() }),
    async run(words, flags, context) {
      const names = ownFlags().map(optionName);
      const options = Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
      const request = { operands: words.slice(0, operandCount), inputs: words.slice(operandCount), options, flags };
      if ('run' in plugin) return plugin.run(request, context);
      const step = await plugin.step(request.operands, options);
      return (await import('./run-plugin.js')).runPlugin(plugin, step, request, context);
    },
  };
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
