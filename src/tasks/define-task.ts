import path from 'node:path';
import { SluiceError } from '../core/error.js';
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  checkOptions,
  checkValue,
  listOf,
  rule,
  someText,
} from '../core/options.js';
import { findSources, someGlobs, splitGlobs } from '../files/globs.js';
import { convertFiles } from './convert-files.js';
import { callTask } from './graph.js';
import type { Run } from './run.js';
import { makeSteps } from './stages.js';
import type { Shard } from './state/shard.js';
import { type GulpTask, type Interest, NODE, type TaskNode } from './task-node.js';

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
  /** Globs of other files that the result depends on. With `run`, they only tell a watch when to run it. */
  inputs?: string | readonly string[];
  /** Any JSON value that the result depends on. It also vouches for steps that cannot be described, such as functions. */
  cacheKey?: unknown;
  /** Any gulp task function, in place of `src`, `steps` and `dest`. It always runs. */
  run?: GulpTask;
}

/** A gulp task. */
export interface Task {
  (): Promise<void>;
  readonly displayName: string;
  readonly description?: string;
}

const FILE_FIELDS = ['src', 'base', 'allowEmpty', 'steps', 'dest', 'inPlace', 'cacheKey'] as const;

/** Makes a gulp task that is incremental, parallel and atomic. */
export function defineTask(spec: TaskSpec): Task {
  check(spec);
  return taskOf(
    {
      name: spec.name,
      needs: spec.needs ?? [],
      work: spec.src === undefined ? spec.run : { convert: (run, shard) => convert(spec, run, shard) },
      interests: () => interestsOf(spec),
    },
    spec.description,
  );
}

export function taskOf(node: TaskNode, description?: string): Task {
  const task: Task = Object.assign(() => callTask(task), { displayName: node.name, description, [NODE]: node });
  return task;
}

async function convert(spec: TaskSpec, run: Run, shard?: Shard): Promise<void> {
  const { name, src = [], base, steps = () => [], inputs, cacheKey } = spec;
  const dest = spec.dest && path.resolve(spec.dest);
  // In a dry run, the needs have not written the files that this task may be waiting for.
  const lacksFiles = run.dryRun && Boolean(spec.needs?.length);
  const allowEmpty = lacksFiles || spec.allowEmpty;
  await convertFiles(
    {
      name,
      memory: name,
      findSources: () => findSources(src, { base, allowEmpty }, dest),
      query: [src, base],
      inputs: inputs?.length ? findSources(inputs, { allowEmpty: lacksFiles }, dest) : [],
      steps: makeSteps(steps),
      cacheKey: JSON.stringify(cacheKey),
      dest,
      shard,
    },
    run,
  );
}

function interestsOf({ src = [], inputs = [], dest }: TaskSpec): Interest[] {
  return [src, inputs].map((globs) => ({ ...splitGlobs(globs, process.cwd()), avoid: dest && path.resolve(dest) }));
}

/** JSON would turn a function, a Map or a RegExp into nothing, and with it a change into none. */
function isJson(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return !['function', 'symbol', 'bigint'].includes(typeof value);
  if ('toJSON' in value) return true;
  return (
    depth < 100 &&
    (Array.isArray(value) || anObject.accepts(value)) &&
    Object.values(value).every((item) => isJson(item, depth + 1))
  );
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
    inputs: someGlobs,
    cacheKey: rule('a JSON value', isJson),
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
