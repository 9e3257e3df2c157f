import path from 'node:path';
import { SluiceError } from '../core/error.js';
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  checkOptions,
  checkValue,
  either,
  listOf,
  rule,
  someText,
} from '../core/options.js';
import { findSources, someGlobs, type SourceFile, splitGlobs } from '../files/globs.js';
import { inlineOrFolder } from '../files/source-maps.js';
import { convert } from '../run/convert.js';
import type { FileFunction } from '../run/function-step.js';
import type { Run, Summary } from '../run/run.js';
import { makeSteps, type Steps } from '../run/steps.js';
import { toFolder } from '../run/targets/folder.js';
import { inPlace } from '../run/targets/in-place.js';
import { nowhere } from '../run/targets/nowhere.js';
import { callTask } from './graph.js';
import { register } from './order.js';
import { type FileWork, type GulpTask, NODE, type TaskNode, type WatchedGlobs } from './task-node.js';
import { ensureTrackingUnderGulp } from './under-gulp.js';

/** A gulp plugin's stream, or a function of a file. `false`, `null` and `undefined` are left out. */
export type TaskStep = NodeJS.ReadWriteStream | FileFunction | false | null | undefined;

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
  /** Whether wildcards match names that start with a dot. Default: false. */
  dot?: boolean;
  /** Whether a UTF-8 byte order mark is taken off each source. Default: false. */
  removeBOM?: boolean;
  /** Makes the steps for one source, and is called anew for each. What they read is tracked, and their results are cached. */
  each?: () => readonly TaskStep[];
  /** Makes the steps that all files go through, after `each`. Without either, files are copied. */
  steps?: () => readonly TaskStep[];
  /** `true` for inline source maps, or a folder for them, relative to `dest`. */
  sourcemaps?: boolean | string;
  /** The output folder, or `false` to write nothing. */
  dest?: string | false;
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

const FILE_FIELDS = [
  'src',
  'base',
  'allowEmpty',
  'dot',
  'removeBOM',
  'each',
  'steps',
  'sourcemaps',
  'dest',
  'inPlace',
  'cacheKey',
] as const;

/** Makes a gulp task that is incremental, parallel and atomic. */
export function defineTask(spec: TaskSpec): Task {
  check(spec);
  if (spec.each && !spec.inPlace) ensureTrackingUnderGulp();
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
  const {
    name,
    src = [],
    base,
    allowEmpty,
    dot,
    removeBOM,
    each,
    steps = () => [],
    sourcemaps,
    inputs,
    cacheKey,
  } = spec;
  const stepsOf = (isSharded: boolean): Steps => makeSteps(steps, { each, sourcemaps, removeBOM, isSharded });
  const dest = (): string | undefined => folderOf(spec);
  const sources = (onUnreadable?: (error: unknown) => void): SourceFile[] =>
    findSources(src, { base, allowEmpty, dot }, { avoid: dest(), onUnreadable });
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
      query: [src, base, dot],
      inputs: inputFiles(),
      steps: stepsOf(Boolean(run.shard)),
      cacheKey: JSON.stringify(cacheKey),
      destination: spec.inPlace ? inPlace : spec.dest ? toFolder(dest()!, path.resolve(rootOf(spec)!)) : nowhere,
    };
    return convert(conversion, run);
  }

  return {
    dest: rootOf(spec),
    editsSources: spec.inPlace,
    hasEach: Boolean(each),
    makeSteps: stepsOf,
    hasFiles,
    convert: convertFiles,
  };
}

const folderOf = ({ dest }: TaskSpec): string | undefined => (dest ? path.resolve(dest) : undefined);

/** The folder that holds both the outputs and their source maps. */
function rootOf({ dest, sourcemaps }: TaskSpec): string | undefined {
  const up = typeof sourcemaps === 'string' && /^(?:\.\.(?:[\\/]|$))+/.exec(path.normalize(sourcemaps))?.[0];
  return dest ? path.join(dest, up || '') : undefined;
}

function watchedGlobsOf(spec: TaskSpec): WatchedGlobs[] {
  const { src = [], inputs = [], dot } = spec;
  const avoid = folderOf(spec);
  return [
    { ...splitGlobs(src, process.cwd()), avoid, dot },
    { ...splitGlobs(inputs, process.cwd()), avoid },
  ];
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

const aStepList = { ...aFunction, expected: 'a function that returns the plugins, such as () => [uppercase()]' };

function check(spec: TaskSpec): void {
  checkOptions(spec, {
    name: someText,
    description: aString,
    needs: listOf(aFunction),
    src: someGlobs,
    base: someText,
    allowEmpty: aBoolean,
    dot: aBoolean,
    removeBOM: aBoolean,
    each: aStepList,
    steps: aStepList,
    sourcemaps: inlineOrFolder,
    dest: either(
      someText,
      rule('false', (value) => value === false),
    ),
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
  if (spec.sourcemaps && !spec.dest) return 'sourcemaps needs a folder as dest';
  return spec.dest === undefined && !spec.inPlace ? 'src needs dest, or inPlace: true' : undefined;
}
