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
import { findSources, someGlobs, type SourceFile, splitGlobs } from '../files/globs.js';
import { convert } from '../run/convert.js';
import type { Run, Summary } from '../run/run.js';
import { makeSteps } from '../run/steps.js';
import { toFolder } from '../run/targets/folder.js';
import { inPlace } from '../run/targets/in-place.js';
import { callTask } from './graph.js';
import { register } from './order.js';
import { type FileWork, type GulpTask, NODE, type TaskNode, type WatchedGlobs } from './task-node.js';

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
      work: spec.src === undefined ? spec.run : fileWorkOf(spec),
      watchedGlobs: () => watchedGlobsOf(spec),
    },
    spec.description,
  );
}

export function taskOf(node: TaskNode, description?: string): Task {
  const task: Task = Object.assign(() => callTask(task), { displayName: node.name, description, [NODE]: node });
  register(task);
  return task;
}

function fileWorkOf(spec: TaskSpec): FileWork {
  const { name, src = [], base, allowEmpty, steps = () => [], inputs, cacheKey } = spec;
  const dest = (): string | undefined => spec.dest && path.resolve(spec.dest);
  const sources = (onUnreadable?: (error: unknown) => void): SourceFile[] =>
    findSources(src, { base, allowEmpty }, { avoid: dest(), onUnreadable });
  const inputFiles = (): SourceFile[] => (inputs?.length ? findSources(inputs, {}, { avoid: dest() }) : []);

  function hasFiles(): boolean {
    try {
      return Boolean(sources() && inputFiles());
    } catch {
      return false;
    }
  }

  async function convertFiles(run: Run): Promise<Summary> {
    const conversion = {
      name,
      state: name,
      findSources: sources,
      query: [src, base],
      inputs: inputFiles(),
      steps: makeSteps(steps),
      cacheKey: JSON.stringify(cacheKey),
      destination: spec.inPlace ? inPlace : toFolder(dest()!),
    };
    return convert(conversion, run);
  }

  return { dest: spec.dest, editsSources: spec.inPlace, hasFiles, convert: convertFiles };
}

function watchedGlobsOf({ src = [], inputs = [], dest }: TaskSpec): WatchedGlobs[] {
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
