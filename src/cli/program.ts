import { Command, type Option } from 'commander';
import { packageVersion } from '../tasks/version.js';
import { type Options, type PluginCommand, pluginCommands } from './commands.js';
import { flag, outputFlags, type RunFlags, runFlags, textFlags } from './flags.js';
import type { Invocation } from './invocation.js';

/** Declares the commands. Each loads its code only when it runs. */
export function createProgram(invocation: Invocation): Command {
  const program = new Command('sluice')
    .description('Converts files in batches: exactly, atomically and fast.')
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'sluice:')) })
    .enablePositionalOptions()
    .option('-V, --version', 'print the version')
    .on('option:version', printVersion)
    .hook('preAction', (_, command) => invocation.terminal.configure(command.opts<RunFlags>()));
  addExamples(program, [
    'markdown docs -o site',
    "replace 'colour' 'color' src --in-place --dry-run",
    'run',
    'replace --help',
  ]);

  for (const command of pluginCommands) addPluginCommand(program, command, invocation);

  const run = subcommand(program, 'run', 'run tasks of a gulpfile')
    .argument('[task...]', 'exported tasks, which run together (default: the default export)')
    .action(async (names: string[], flags: object) =>
      (await import('./run-command.js')).runCommand(names, flags, invocation),
    );
  addFlags(run, 'Options:', [flag('--gulpfile <file>', 'default: gulpfile.ts, .js, .mjs or .cjs in this folder')]);
  addFlags(run, 'Running:', runFlags());
  addExamples(run, ['run', 'run posts site --keep-going', 'run --check']);
  return program;
}

function addPluginCommand(program: Command, spec: PluginCommand, invocation: Invocation): void {
  const command = subcommand(program, spec.name, spec.summary);
  const operands = Object.entries(spec.operands ?? {});
  for (const [name, help] of operands) command.argument(`<${name}>`, help);
  command.argument('[input...]', 'files, folders, quoted globs, or - (default: stdin)');

  const ownFlags = [...spec.flags(), ...textFlags()];
  addFlags(command, 'Options:', ownFlags);
  addFlags(command, 'Output:', outputFlags(spec.canEdit));
  addFlags(command, 'Running:', runFlags());
  addExamples(command, spec.examples);

  command.action(async () => {
    const flags = command.opts<Options>();
    const given = ownFlags
      .map((option) => option.attributeName())
      .filter((name) => command.getOptionValueSource(name) === 'cli');
    const options = Object.fromEntries(given.map((name) => [name, flags[name]]));
    const request = {
      operands: command.args.slice(0, operands.length),
      inputs: command.args.slice(operands.length),
      options,
      flags,
    };
    await (await import('./plugin-command.js')).pluginCommand(spec, request, invocation);
  });
}

function subcommand(program: Command, name: string, summary: string): Command {
  return program.command(name).description(summary).showHelpAfterError(`(see sluice ${name} --help)`);
}

function addFlags(command: Command, heading: string, flags: Option[]): void {
  for (const option of flags) command.addOption(option.helpGroup(heading));
}

function addExamples(command: Command, examples: string[]): void {
  command.addHelpText('after', ['\nExamples:', ...examples.map((example) => `  sluice ${example}`)].join('\n'));
}

function printVersion(): void {
  console.log(packageVersion());
  process.exit(0);
}
