import { SluiceError } from '../core/error.js';
import { packageVersion } from '../core/version.js';
import type { Context } from './command.js';
import { allCommands, findCommand } from './commands.js';
import { EXIT } from './exit-codes.js';
import { commandHelp, programHelp } from './help.js';
import { parseArguments } from './parse-arguments.js';
import { abortOnSignals } from './signals.js';
import { Terminal } from './terminal.js';

async function dispatch([name, ...args]: string[], context: Context): Promise<number> {
  const answer = (text: string): number => (context.terminal.print(text), EXIT.done);
  if (name === undefined) return (process.stderr.write(programHelp(allCommands())), EXIT.error);
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help'], context);
  if (['help', '--help', '-h'].includes(name)) return answer(programHelp(allCommands()));
  if (['--version', '-V'].includes(name)) return answer(`${packageVersion()}\n`);

  const command = findCommand(name);
  if (!command)
    throw new SluiceError('OPTION', (await import('./unknown-command.js')).unknownCommand(name, allCommands()));
  const { operands, options } = parseArguments(command, args);
  if (options.help) return answer(commandHelp(command));
  context.terminal.configure(options);
  return command.run(operands, options, context);
}

async function main(): Promise<void> {
  const terminal = new Terminal();
  const signal = abortOnSignals();

  const code = await dispatch(process.argv.slice(2), { terminal, signal }).catch((error: unknown) => {
    if (!signal.aborted) terminal.failure(error);
    return error instanceof SluiceError && error.code === 'EXPECT' ? EXIT.refused : EXIT.error;
  });
  terminal.clearProgress();
  if (signal.aborted) process.exit();
  // A gulpfile may have set a code of its own.
  if (code !== EXIT.done) process.exitCode = code;
  // Left to end by itself, Node would first hand back its heap page by page.
  process.once('beforeExit', () => process.once('exit', () => process.exit()));
}

void main();
