import path from 'node:path';
import { locate, SluiceError } from '../convert/error.js';
import type { Step } from '../convert/step.js';
import { isUrl } from '../http/urls.js';
import { severalFailed } from '../tasks/tally.js';
import { type Context, type Options, runFor } from './command.js';
import { EXIT } from './exit-codes.js';
import type { OutputFlags, RunFlags, UrlFlags } from './flags.js';
import { asFiles, type Input, interestIn, needsFilesFor, resolveInputs } from './inputs.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand } from './plugin-commands.js';
import { urlSource } from './url-input.js';

export interface Request {
  operands: string[];
  inputs: string[];
  /** For the plugin. */
  options: Options;
  flags: RunFlags & OutputFlags & UrlFlags;
}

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
  if (writingFlag && !dest && !command.canEdit) {
    throw new SluiceError('OPTION', `${writingFlag} needs -o FOLDER, which holds the files to compare with`);
  }
  if (request.inputs.length === 0 && !writingFlag && isTerminal(0)) {
    throw new SluiceError(
      'OPTION',
      'no input: name a file, a folder or a glob, pipe something in, or give - to type it',
    );
  }

  const needsFiles = (['watch', 'incremental', 'shard'] as const).find((flag) => flags[flag]);
  if (needsFiles && !writingFlag)
    throw new SluiceError('OPTION', `--${needsFiles} needs -o FOLDER${command.canEdit ? ' or --in-place' : ''}`);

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
      // At once, since a watch would only report it and go on.
      if (texts.includes('-')) throw needsFilesFor(writingFlag);
      if (!dest && texts.some(isUrl)) throw new SluiceError('OPTION', 'a URL cannot be edited in place; use -o FOLDER');
      const { writeFiles } = await import('./write-files.js');
      terminal.alwaysSummarises = Boolean(flags.incremental ?? flags.watch ?? flags.explain);
      const files = { find: () => asFiles(findInputs(), writingFlag), interest: () => interestIn(texts, selection) };
      await writeFiles(step, files, dest, flags, run);
    } else {
      const { printAll } = await import('./print.js');
      const inputs = findInputs();
      const labelled = Boolean(command.searches) && inputs.length > 1 && (options.format ?? 'text') === 'text';
      await printAll(command.name, inputs, step, labelled, run);
    }
  } catch (error) {
    throw missing.length > 0 ? severalFailed([...missing, locate(error, {})], 'some inputs failed') : error;
  }
  if (missing.length > 0) return EXIT.error;

  const foundNothing = command.searches && options.expect === undefined && !terminal.hasFound;
  return foundNothing || (flags.check && terminal.hasChanges) ? EXIT.refused : EXIT.done;
}

export function flagThatWrites({ output, inPlace, check, dryRun }: Request['flags']): string | undefined {
  if (output === '') throw new SluiceError('OPTION', '-o needs the name of a folder');
  if (output !== undefined && inPlace) throw new SluiceError('OPTION', 'choose -o or --in-place, not both');
  if (output !== undefined) return '-o';
  return inPlace ? '--in-place' : check ? '--check' : dryRun ? '--dry-run' : undefined;
}
