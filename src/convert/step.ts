import path from 'node:path';
import { types } from 'node:util';
import type { Converter, FileContext, Output } from './converter.js';
import { locate } from './error.js';

export interface PluginSpec<Args extends unknown[]> {
  /** For a built-in plugin, also the name of its file, by which a worker thread finds it. */
  name: string;
  /** Gives the output's path from the input's. */
  rename?: (file: string) => string;
  /** The converter fills `file.data`, so a streamed file is passed on only once it is converted. */
  setsData?: boolean;
  /** Whether these arguments make the plugin a check, which has to run even if nobody reads its output. */
  checks?(...args: Args): boolean;
  /** Checks the arguments and does the work that all files share. Returns what makes each file's converter. */
  prepare(...args: Args): (file: FileContext) => Converter;
}

/** A plugin with its arguments, before any adapter is chosen. */
export interface Step {
  readonly name: string;
  readonly args: readonly unknown[];
  /** Name and arguments say all there is to say, so another thread can make the same step. */
  readonly describable: boolean;
  readonly setsData: boolean;
  readonly checks: boolean;
  rename(file: string): string;
  /** Errors and warnings of the converter come with the file's name and the plugin's. */
  open(file: FileContext): Converter;
}

export function createStep<Args extends unknown[]>(spec: PluginSpec<Args>, args: Args): Step {
  const { name, rename = (file) => file, setsData = false } = spec;
  const create = locating({ plugin: name }, () => spec.prepare(...args));
  return {
    name,
    args,
    describable: isData(args),
    setsData,
    checks: spec.checks?.(...args) ?? false,
    rename,
    open: (file) => openLocated(name, create, file),
  };
}

export function withExtension(extension: string): (file: string) => string {
  return (file) => file.slice(0, file.length - path.extname(file).length) + extension;
}

interface Origin {
  plugin: string;
  fileName?: string;
}

function openLocated(plugin: string, create: (file: FileContext) => Converter, file: FileContext): Converter {
  const origin = { plugin, fileName: file.path ?? '<stdin>' };
  const converter = locating(origin, () => create({ ...file, warn: (warning) => file.warn(locate(warning, origin)) }));
  const located = (produce: () => Output): Output => {
    const output = locating(origin, produce);
    return Buffer.isBuffer(output) ? output : locatingEach(origin, output);
  };
  return { write: (chunk) => located(() => converter.write(chunk)), flush: () => located(() => converter.flush()) };
}

function locating<Result>(origin: Origin, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, origin);
  }
}

async function* locatingEach(origin: Origin, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw locate(error, origin);
  }
}

/** Whether a value survives both a trip to another thread and a fingerprint. */
function isData(value: unknown, parents: unknown[] = []): boolean {
  if (typeof value !== 'object') return ['string', 'number', 'boolean', 'undefined'].includes(typeof value);
  if (value === null || types.isRegExp(value) || types.isDate(value)) return true;
  const isPlain = [Array.prototype, Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);
  if (!isPlain || Symbol.asyncIterator in value || parents.includes(value)) return false;
  return Object.values(value).every((item) => isData(item, [...parents, value]));
}
