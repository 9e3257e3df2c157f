import path from 'node:path';
import { SluiceError } from '../core/error.js';
import fs from '../core/fs.js';
import type { Step } from '../core/step.js';
import { quote } from '../core/wording.js';
import { statOf } from '../files/glob-snapshot.js';
import { isUrl } from '../http/urls.js';
import { needsFilesFor } from './inputs.js';
import { isTerminal } from './is-terminal.js';
import type { PluginCommand, Request } from './plugin-commands.js';

const refusal = (reason: string): SluiceError => new SluiceError('OPTION', reason);

/** Refuses inputs and flags that do not go together, before any work: a watch would only report them and go on. */
export function checkRequest(command: PluginCommand, step: Step, request: Request, writingFlag?: string): void {
  const { inputs, flags } = request;
  if (inputs.length === 0 && !flags.filesFrom) {
    const choosing = (['git', 'hidden'] as const).find((flag) => flags[flag]);
    if (choosing) throw refusal(`--${choosing} needs a folder or a glob; for the working folder, add .`);
    if (writingFlag || isTerminal(0)) throw noInput(command, request, writingFlag);
  }
  // An unset shell variable must not stand for the whole working folder.
  if (inputs.includes('')) throw refusal('an input is empty; for the working folder, write .');
  if (flags.filesFrom?.includes('-') && inputs.includes('-')) {
    throw refusal('stdin cannot be both an input and the list of --files-from');
  }

  if (!writingFlag) {
    const needsFiles = (['watch', 'incremental', 'shard'] as const).find((flag) => flags[flag]);
    if (needsFiles) throw refusal(`--${needsFiles} needs -o FOLDER${command.canEdit ? ' or --in-place' : ''}`);
  } else if (inputs.includes('-')) {
    throw needsFilesFor(writingFlag);
  } else if (flags.output !== undefined) {
    checkOutput(flags.output, inputs, step, command.canEdit);
  } else if (!command.canEdit) {
    throw refusal(`${writingFlag} needs -o FOLDER, which holds the files to compare with`);
  } else if (inputs.some(isUrl)) {
    throw refusal('a URL cannot be edited in place; use -o FOLDER');
  }
}

function noInput(command: PluginCommand, { operands }: Request, writingFlag?: string): SluiceError {
  const last = operands.at(-1) ?? '';
  // `.` and `..` are folders, but also patterns and filters.
  if (/[^.]/.test(last) && fs.existsSync(last)) {
    const names = Object.keys(command.operands!);
    const advice =
      command.searches && writingFlag === '-o'
        ? "-o names a folder, and grep's -o is not needed"
        : `write ${names.join(' ')} and then the files`;
    return refusal(`no input: ${quote(last)} was taken as ${names.at(-1)}; ${advice}`);
  }
  if (writingFlag) return needsFilesFor(writingFlag);
  return refusal('no input: name a file, a folder or a glob, pipe something in, or give - to type it');
}

/** In many tools, `-o` names a file. */
function checkOutput(output: string, inputs: string[], step: Step, canEdit: boolean): void {
  if (output === '-') throw refusal('-o takes a folder; leave it out to print to stdout');
  const stats = statOf(output, true);
  if (stats?.isDirectory()) return;
  if (stats && canEdit && inputs.some((input) => path.resolve(input) === path.resolve(output))) {
    throw refusal(`-o takes a folder, and ${quote(output)} is an input; only --in-place overwrites one`);
  }
  const advice = 'to save one file, use > in place of -o';
  if (stats) throw refusal(`-o takes a folder, and ${quote(output)} is a file; ${advice}`);

  const extension = inputs.length === 1 && path.extname(step.rename(inputs[0]));
  if (extension && output.endsWith(extension) && statOf(inputs[0], true)?.isFile()) {
    throw refusal(`-o takes a folder; ${advice}, or for a folder of that name, write ${quote(`${output}/`)}`);
  }
}
