import { SluiceError } from '../core/error.js';
import type { Step } from '../core/step.js';
import { displayPath, forwardSlashes } from '../core/wording.js';
import { resolvePath, type SourceFile } from '../files/globs.js';
import { convert } from '../run/convert.js';
import type { Reporter, Run } from '../run/run.js';
import { chainOf } from '../run/steps.js';
import { toStream } from '../run/targets/stdout.js';
import { checkRequest } from './check-request.js';
import { type Context, runFor } from './command.js';
import { EditWarnings } from './edit-warnings.js';
import { EXIT } from './exit-codes.js';
import { asFiles, resolveInputs, type Selection, watchedGlobsOf, withoutStdout } from './inputs.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand, Request } from './plugin-commands.js';
import { openStdout } from './stdout.js';
import { urlSource } from './url-input.js';
import type { CommandConversion } from './write-files.js';

/** Runs one plugin over the inputs: to stdout, or to files. */
export async function runPlugin(
  command: PluginCommand,
  step: Step,
  request: Request,
  context: Context,
): Promise<number> {
  const { options, flags } = request;
  const { terminal } = context;
  const run = runFor(context, flags);
  const dest = flags.output === undefined ? undefined : resolvePath(process.cwd(), flags.output);
  const writingFlag = flagThatWrites(flags);
  checkRequest(command, step, request, writingFlag);

  const { filesFrom, git, hidden } = flags;
  const texts = request.inputs.length > 0 || filesFrom ? request.inputs : ['-'];
  const lists = filesFrom ? await (await import('./file-list.js')).readFileLists(filesFrom) : [];
  const listed = lists.map((file) => resolvePath(process.cwd(), file));
  const selection: Selection = { texts, listed, git, hidden, extensions: command.extensions?.(options), avoid: dest };
  // A bar would get in the way of output on the same screen.
  const fromUrl = (text: string): SourceFile =>
    urlSource(text, flags, writingFlag || !isTerminal(1) ? terminal : undefined);
  const edit =
    writingFlag && dest === undefined
      ? new EditWarnings(run, options.expect === undefined && !flags.check && !flags.watch && !flags.incremental)
      : undefined;
  let hasFound = false;
  const conversion: CommandConversion = {
    name: step.name,
    steps: chainOf(step),
    isCommand: true,
    findSources(missing) {
      const inputs = resolveInputs(selection, { fromUrl, missing });
      edit?.found(inputs);
      return writingFlag ? asFiles(inputs.sources, writingFlag) : withoutStdout(inputs, texts).map(byShownPath);
    },
    query: selection,
    onChange(source, data) {
      if (!edit) return;
      edit.changed(source);
      terminal.replacements += Number(data?.replacements ?? 0);
    },
    onEnd: (summary) => edit?.end(summary),
    onData: ({ found, replacements }) => void (hasFound ||= Boolean(found ?? replacements)),
  };

  if (writingFlag) {
    const { writeFiles } = await import('./write-files.js');
    terminal.alwaysSummarises = Boolean(flags.incremental ?? flags.watch ?? flags.explain);
    await writeFiles(conversion, dest, () => watchedGlobsOf(selection), flags, run);
  } else {
    await print(conversion, run);
  }

  if (options.expect === 'any' && !hasFound) throw new SluiceError('EXPECT', 'expected a match, but no file has one');
  const foundNothing = command.searches && options.expect === undefined && !hasFound;
  const exitCode = foundNothing || (flags.check && terminal.hasChanges) ? EXIT.refused : EXIT.done;
  const hint = command.hint?.(request, exitCode);
  if (hint && isTerminal(2)) terminal.warning(new SluiceError('OPTION', hint));
  return exitCode;
}

/** On stdout, a file goes by the path that the user would type. */
const byShownPath = (source: SourceFile): SourceFile => ({
  ...source,
  relative: forwardSlashes(displayPath(source.path)),
});

async function print(conversion: CommandConversion, run: Run): Promise<void> {
  const { reporter, signal } = run;
  const stdout = openStdout();
  // No file is half written, so there is nothing to clear up.
  signal?.addEventListener('abort', () => process.exit());
  const withoutSummary: Reporter = {
    warning: (warning) => reporter.warning(warning),
    failure: (error) => reporter.failure?.(error),
    // A bar would get in the way of output on the same screen, also through a pager.
    progress: stdout.isFile ? reporter.progress?.bind(reporter) : undefined,
  };
  await convert({ ...conversion, destination: toStream(stdout) }, { ...run, reporter: withoutSummary });
}

/** The flag that sends the results to files, or compares them with files. Without one they go to stdout. */
export function flagThatWrites({ output, inPlace, check, dryRun }: Request['flags']): string | undefined {
  if (output === '') throw new SluiceError('OPTION', '-o needs the name of a folder');
  if (output !== undefined && inPlace) throw new SluiceError('OPTION', 'choose -o or --in-place, not both');
  if (output !== undefined) return '-o';
  return inPlace ? '--in-place' : check ? '--check' : dryRun ? '--dry-run' : undefined;
}
