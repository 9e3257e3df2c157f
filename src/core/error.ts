import { getSystemErrorMap } from 'node:util';
import type PluginError from 'plugin-error';
import { lazy } from './lazy.js';
import { displayPath, printable } from './wording.js';

export type ErrorCode = 'OPTION' | 'SYNTAX' | 'VALUE' | 'ENCODING' | 'LIMIT' | 'EXPECT' | 'IO' | 'HTTP' | 'TASK';

export interface ErrorDetails {
  plugin?: string;
  fileName?: string;
  /** From 1. */
  lineNumber?: number;
  /** From 1, in UTF-16 units. */
  column?: number;
  cause?: unknown;
}

export const PACKAGE = 'gulp-sluice';
const BRAND = Symbol.for('gulp-sluice.error');

/** Its declared constructors are overloads with different results, which a class cannot extend. */
type BaseClass = new (plugin: string, message: string, options: PluginError.Options) => PluginError;

// Required, because importing a CommonJS module starts a parser to find its exports.
const Base = lazy<BaseClass>('plugin-error')();

/** Every failure and every warning. Its message reads `file:line:column: reason`. */
export class SluiceError extends Base {
  readonly code: ErrorCode;
  /** The message without its place. */
  readonly reason: string;
  readonly column?: number;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { plugin = PACKAGE, fileName, lineNumber, column, cause } = details;
    const place = [fileName && printable(displayPath(fileName)), lineNumber, column].filter(Boolean).join(':');
    const message = place ? `${place}: ${reason}` : reason;
    super(plugin, message, { name: 'SluiceError', fileName, lineNumber });
    this.code = code;
    this.reason = reason;
    this.column = column;
    if (cause !== undefined) this.cause = cause;
    Error.captureStackTrace(this, SluiceError);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A gulpfile's loader may hold a second copy of this module; its errors are ours all the same. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== SluiceError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }

  override toString(): string {
    return this.message;
  }
}

/**
 * Fills in what the thrower could not know, such as the file's name. Anything but a `SluiceError`
 * becomes the cause of one: `IO` if the system raised it, else `code`.
 */
export function locate(error: unknown, known: ErrorDetails, code: ErrorCode = 'VALUE'): SluiceError {
  if (!(error instanceof SluiceError)) {
    const system = systemReason(error);
    return new SluiceError(system ? 'IO' : code, system ?? reasonOf(error), { ...known, cause: error });
  }
  const place = error.lineNumber === undefined ? known : error;
  return new SluiceError(error.code, error.reason, {
    plugin: error.plugin === PACKAGE ? known.plugin : error.plugin,
    fileName: error.fileName ?? known.fileName,
    lineNumber: place.lineNumber,
    column: place.column,
    cause: error.cause,
  });
}

export function reasonOf(error: unknown): string {
  return (error instanceof Error && error.message) || String(error) || 'failed without a message';
}

/** "no such file or directory", without the code, call and path that Node adds. */
function systemReason(error: unknown): string | undefined {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno;
  return errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
}

/** Where a warning goes when nobody listens for it. */
export function printWarning(warning: SluiceError): void {
  process.stderr.write(`warning: ${warning.message}\n`);
}

export function emitWarning(emitter: Pick<NodeJS.EventEmitter, 'emit'>, warning: SluiceError): void {
  if (!emitter.emit('warning', warning)) printWarning(warning);
}
