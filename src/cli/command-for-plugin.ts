import type { Invocation, Runner } from '../core/command-spec.js';
import { SluiceError } from '../core/error.js';
import { type Flag, optionName } from '../core/flags.js';
import type { BuiltInSpec } from '../core/plugin.js';
import { createStep } from '../core/step.js';
import type { Command, Context } from './command.js';
import { EXIT } from './exit-codes.js';
import { inputFlags, outputFlags, runFlags, textFlags, urlFlags } from './flags.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand, Request } from './plugin-commands.js';
import { openStdout } from './stdout.js';
import { colours } from './terminal.js';

/** Adds what the commands of all plugins share: the inputs, the common flags, and the way to run. */
export function commandForPlugin(plugin: BuiltInSpec<unknown[]>): Command {
  const { name, command } = plugin;
  const ownFlags = (): Flag[] => [...(command.flags?.() ?? []), ...textFlags()];
  return {
    ...command,
    name,
    operands: { ...command.operands, '[INPUT...]': 'files, folders, quoted globs, URLs, or - (default: stdin)' },
    flags: () => ({
      Options: ownFlags(),
      Input: inputFlags(),
      Output: outputFlags(command.canEdit),
      Running: runFlags(),
      URLs: urlFlags(),
    }),
    run(words, flags, context) {
      const operandCount =
        command.operandsFlag && flags[command.operandsFlag] ? 0 : Object.keys(command.operands ?? {}).length;
      const names = ownFlags().map(optionName);
      const options = Object.fromEntries(Object.entries(flags).filter(([option]) => names.includes(option)));
      const request = { operands: words.slice(0, operandCount), inputs: words.slice(operandCount), options, flags };
      return run(plugin, request, context);
    },
  };
}

async function run(plugin: BuiltInSpec<unknown[]>, request: Request, context: Context): Promise<number> {
  const { name, command } = plugin;
  const { operands, inputs, options, flags } = request;
  const { flagThatWrites, runPlugin } = await import('./run-plugin.js');
  const writingFlag = flagThatWrites(flags);
  const printsToTerminal = (): boolean => !writingFlag && isTerminal(1);
  const printsInColour = (): boolean => printsToTerminal() && colours(1).isColorSupported;
  const invocation: Invocation = { operands, inputs, options, writingFlag, printsToTerminal, printsInColour };
  const hint: PluginCommand['hint'] = (_, exitCode) => command.hint?.(invocation, exitCode === EXIT.done) ?? false;
  const runner: Runner = {
    stepFor: (args) => createStep(plugin, args),
    run: (step) => runPlugin({ ...command, name, hint }, step, request, context),
    openStdout,
    printError: (error) => context.terminal.failure(error),
  };
  if (command.run) return command.run(invocation, runner);
  // `--expect any` is about the whole run, of which a plugin knows nothing.
  const expectsAny = options.expect === 'any';
  const own = expectsAny ? { ...options, expect: undefined } : options;
  const args = await command.toArguments?.(operands, own, {
    warn: (reason) => context.terminal.warning(new SluiceError('OPTION', reason)),
    needsCounts: expectsAny || (writingFlag !== undefined && writingFlag !== '-o'),
  });
  return runner.run(runner.stepFor(args ?? [...operands, own]));
}
