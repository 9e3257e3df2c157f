import path from 'node:path';
import { locate, SluiceError } from '../core/error.js';
import type { Step } from '../core/step.js';
import { severalFailed } from '../tasks/tally.js';
import { checkRequest } from './check-request.js';
import { type Context, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import { asFiles, type Input, interestIn, resolveInputs, withoutStdout } from './inputs.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand, Request } from './plugin-commands.js';
import { urlSource } from './url-input.js';

/** Runs one plugin over the inputs: to stdout, or through the tasks' engine to files. */
export async function runPlugin(
  command: PluginCommand,
  step: Step,
  request: Request,
  context: Context,
): Promise<number> {
  const { options, flags } = request;
  const { terminal } = context;
  const run = runFor(context, flags);
  const dest = flags.output === undefined ? undefined : path.resolve(flags.output);
  const writingFlag = flagThatWrites(flags);
  checkRequest(command, step, request, writingFlag);

  const missing: SluiceError[] = [];
  const texts = request.inputs.length > 0 ? request.inputs : ['-'];
  const selection = { extensions: command.extensions?.(options), avoid: dest };
  const findInputs = (): Input[] =>
    resolveInputs(texts, {
      ...selection,
      // A bar would get in the way of output on the same screen.
      fromUrl: (text) => urlSource(text, flags, writingFlag !== undefined || !isTerminal(1) ? terminal : undefined),
      missing(error) {
        if (!flags.keepGoing && !flags.watch) throw error;
        missing.push(locate(error, {}));
        terminal.failure(missing.at(-1));
      },
    });

  try {
    if (writingFlag) {
      const { writeFiles } = await import('./write-files.js');
      terminal.alwaysSummarises = Boolean(flags.incremental ?? flags.watch ?? flags.explain);
      const files = {
        find: () => asFiles(findInputs(), writingFlag),
        query: [texts, selection],
        interest: () => interestIn(texts, selection),
      };
      await writeFiles(step, files, dest, flags, run);
    } else {
      const { printAll } = await import('./print.js');
      const inputs = withoutStdout(findInputs(), texts);
      const labelled = Boolean(command.searches) && inputs.length > 1 && (options.format ?? 'text') === 'text';
      await printAll(command.name, inputs, step, labelled, run);
    }
  } catch (error) {
    throw missing.length > 0 ? severalFailed([...missing, locate(error, {})], 'some inputs failed') : error;
  }
  if (missing.length > 0) return EXIT.error;

  const foundNothing = command.searches && options.expect === undefined && !terminal.hasFound;
  const exitCode = foundNothing || (flags.check && terminal.hasChanges) ? EXIT.refused : EXIT.done;
  const hint = command.hint?.(request, exitCode);
  if (hint && isTerminal(2)) terminal.warning(new SluiceError('OPTION', hint));
  return exitCode;
}

/** The flag that sends the results to files, or compares them with files. Without one they go to stdout. */
export function flagThatWrites({ output, inPlace, check, dryRun }: Request['flags']): string | undefined {
  if (output === '') throw new SluiceError('OPTION', '-o needs the name of a folder');
  if (output !== undefined && inPlace) throw new SluiceError('OPTION', 'choose -o or --in-place, not both');
  if (output !== undefined) return '-o';
  return inPlace ? '--in-place' : check ? '--check' : dryRun ? '--dry-run' : undefined;
}
