import path from 'node:path';
import { types } from 'node:util';
import { type Converter, type FileContext, NOTHING, type Output } from './converter.js';
import { type ErrorDetails, locate, type SluiceError } from './error.js';

export type Shortcut = (bytes: Buffer) => Buffer | undefined;

export interface PluginSpec<Args extends unknown[]> {
  /** For a built-in plugin, also the name of its file, by which a worker thread finds it. */
  name: string;
  /** The index of the argument that holds the options, `encoding` among them. */
  optionsAt?: number;
  /** Arguments after these are the command's, and closed to users. As arguments, they reach workers and the state. */
  publicArguments?: number;
  /** Gives the output's path from the input's. */
  rename?: (file: string) => string;
  /** The converter fills `file.data`, so a streamed file is passed on only once it is converted. */
  setsData?: boolean;
  /** The output is the input with changes, so a source map can follow it. For a built-in plugin, see `canEdit`. */
  edits?: boolean;
  /** Whether these arguments make the plugin a check, which has to run even if nobody reads its output. */
  checks?(...args: Args): boolean;
  /** The arguments by which the state knows the step, if not all of them as they are. See `configHashOf`. */
  storedArguments?(...args: Args): unknown[];
  /** What else the result depends on with these arguments, such as the host's zone. */
  circumstances?(...args: Args): unknown;
  /**
   * Whether this file, if it is UTF-8, may be cut after any LF: parts that convert as files of their own, with no
   * error or warning, then add up to the whole. Only for an engine that is slower than the disk.
   */
  splitsAtLines?(file: string, ...args: Args): boolean;
  /**
   * Gives a test that spares a small file its converter. It gets the whole file, and returns the output if that is
   * plain to see and the converter would have nothing to say.
   */
  shortcut?(...args: Args): Shortcut | undefined;
  /** Loads the engine ahead of its first use, on a worker that has nothing else to do yet. */
  warmUp?: () => unknown;
  /** Checks the arguments and does the work that all files share. Returns what makes each file's converter. */
  prepare(...args: Args): (file: FileContext) => Converter;
}

/** A plugin with its arguments, before any adapter is chosen. */
export interface Step {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly storedArgs: readonly unknown[];
  /** Name and arguments say all there is to say, so another thread can make the same step. */
  readonly serializable: boolean;
  /** The encoding that the user gave for files without a BOM. */
  readonly encoding: string | undefined;
  readonly setsData: boolean;
  readonly edits: boolean;
  readonly checks: boolean;
  readonly warmUp?: () => unknown;
  readonly circumstances: unknown;
  rename(file: string): string;
  splitsAtLines(file: string): boolean;
  /** See `PluginSpec.shortcut`. */
  readonly foresee: Shortcut;
  /** Errors and warnings of the converter come with the file's name and the plugin's. */
  open(file: FileContext): Converter;
}

export function createStep<Args extends unknown[]>(spec: PluginSpec<Args>, args: Args): Step {
  const { name, rename = (file) => file, setsData = false } = spec;
  let create: (file: FileContext) => Converter;
  try {
    create = spec.prepare(...args);
  } catch (error) {
    throw locate(error, { plugin: name });
  }
  const options =
    spec.optionsAt === undefined ? undefined : (args[spec.optionsAt] as { encoding?: string } | undefined);
  let shortcut: Shortcut | undefined;
  return {
    name,
    args,
    storedArgs: spec.storedArguments?.(...args) ?? args,
    serializable: isData(args),
    encoding: options?.encoding,
    setsData,
    edits: spec.edits ?? false,
    checks: spec.checks?.(...args) ?? false,
    circumstances: spec.circumstances?.(...args),
    warmUp: spec.warmUp,
    rename,
    splitsAtLines: (file) => spec.splitsAtLines?.(file, ...args) ?? false,
    foresee: (bytes) => (shortcut ??= spec.shortcut?.(...args) ?? (() => undefined))(bytes),
    open: (file) => new Located(name, create, file),
  };
}

export function withExtension(extension: string): (file: string) => string {
  return (file) => file.slice(0, file.length - path.extname(file).length) + extension;
}

/** Adds the names of the plugin and the file to all that a converter throws or warns of. */
class Located implements Converter {
  isDone = false;
  readonly #origin: ErrorDetails;
  readonly #converter: Converter;

  constructor(plugin: string, create: (file: FileContext) => Converter, file: FileContext) {
    const origin = (this.#origin = { plugin, fileName: file.path ?? '<stdin>' });
    // Changed in place, as each step gets a context of its own. Not by `file.warn = () => …`: V8 takes such a
    // function for long-lived, and would keep the whole file in memory until the next full collection.
    const { warn } = file;
    const located = (warning: SluiceError): void => warn(locate(warning, origin));
    const enough = (): void => void (this.isDone = true);
    file.warn = located;
    file.enough = enough;
    try {
      this.#converter = create(file);
    } catch (error) {
      throw locate(error, origin);
    }
  }

  write(chunk: Buffer): Output {
    return this.#next(chunk);
  }

  flush(): Output {
    return this.#next();
  }

  #next(chunk?: Buffer): Output {
    if (this.isDone) return NOTHING;
    try {
      const output = chunk ? this.#converter.write(chunk) : this.#converter.flush();
      return Buffer.isBuffer(output) ? output : this.#each(output);
    } catch (error) {
      throw locate(error, this.#origin);
    }
  }

  async *#each(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* chunks;
    } catch (error) {
      throw locate(error, this.#origin);
    }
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
