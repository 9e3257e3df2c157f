import path from 'node:path';
import { SluiceError } from '../convert/error.js';
import { aBoolean, aFunction, aString, checkOptions, checkValue, listOf, someText } from '../convert/options.js';
import { findSources } from '../files/globs.js';
import { someGlobs } from '../files/src.js';
import { convertFiles } from './convert-files.js';
import { callTask, type GulpTask, NODE, type TaskNode } from './graph.js';
import type { Run } from './run.js';
import { makeSteps } from './stages.js';

export interface TaskSpec {
  name: string;
  description?: string;
  /** Tasks that run first, ours or any gulp task. Independent ones run together, and a shared one runs once. */
  needs?: readonly GulpTask[];
  /** Globs; `!` excludes. */
  src?: string | readonly string[];
  /** What the outputs' paths are relative to. Default: the part of each glob before its first wildcard. */
  base?: string;
  /** Whether it is fine that no file matches. */
  allowEmpty?: boolean;
  /** Makes the plugins that each file goes through, ours or any other. Without it, files are copied. */
  steps?: () => readonly NodeJS.ReadWriteStream[];
  /** The output folder. */
  dest?: string;
  /** Overwrite the sources, in place of `dest`. */
  inPlace?: boolean;
  /** Any gulp task function, in place of `src`, `steps` and `dest`. It always runs. */
  run?: GulpTask;
}

/** A gulp task. */
export interface Task {
  (): Promise<void>;
  readonly displayName: string;
  readonly description?: string;
}

const FILE_FIELDS = ['src', 'base', 'allowEmpty', 'steps', 'dest', 'inPlace'] as const;

/** Makes a gulp task that converts files in parallel and writes them atomically. */
export function defineTask(spec: TaskSpec): Task {
  check(spec);
  const node: TaskNode = {
    name: spec.name,
    needs: spec.needs ?? [],
    work: spec.src === undefined ? spec.run : { convert: (run) => convert(spec, run) },
  };
  const task: Task = Object.assign(() => callTask(task), {
    displayName: spec.name,
    description: spec.description,
    [NODE]: node,
  });
  return task;
}

async function convert(
  { name, src = [], base, allowEmpty, steps = () => [], dest }: TaskSpec,
  run: Run,
): Promise<void> {
  const folder = dest === undefined ? undefined : path.resolve(dest);
  const sources = findSources(src, { base, allowEmpty }, folder);
  await convertFiles({ name, sources, steps: makeSteps(steps), dest: folder }, run);
}

function check(spec: TaskSpec): void {
  checkOptions(spec, {
    name: someText,
    description: aString,
    needs: listOf(aFunction),
    src: someGlobs,
    base: someText,
    allowEmpty: aBoolean,
    steps: { ...aFunction, expected: 'a function that returns the plugins, such as () => [uppercase()]' },
    dest: someText,
    inPlace: aBoolean,
    run: aFunction,
  });
  checkValue('name', spec.name, someText);
  const fault = faultIn(spec);
  if (fault) throw new SluiceError('OPTION', `task ${spec.name}: ${fault}`);
}

function faultIn(spec: TaskSpec): string | undefined {
  const fileField = FILE_FIELDS.find((field) => spec[field] !== undefined);
  if (!fileField) return spec.run || spec.needs ? undefined : 'needs src, run or needs';
  if (spec.run) return `run cannot be combined with ${fileField}`;
  if (spec.src === undefined) return `${fileField} needs src`;
  if (spec.dest !== undefined && spec.inPlace) return 'dest cannot be combined with inPlace';
  return spec.dest === undefined && !spec.inPlace ? 'src needs dest, or inPlace: true' : undefined;
}
