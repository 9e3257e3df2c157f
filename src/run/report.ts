import type { WatchedRead } from '../cache/dependencies.js';
import type { Uses } from '../cache/used-files.js';
import { locate, PACKAGE, SluiceError } from '../core/error.js';
import type { Run, Summary } from './run.js';
import type { Result } from './unit.js';

/** Counts what becomes of one task's files, tells the reporter and a watch, and decides how the task ends. */
export class TaskReport {
  readonly #counts = { converted: 0, restored: 0, unchanged: 0, removed: 0, failed: 0 };
  readonly #started = Date.now();
  readonly #errors: SluiceError[] = [];
  #total = 0;
  #isAborted = false;

  /** A command is its own plugin and task, so its errors need name neither. */
  constructor(
    private readonly task: string,
    private readonly run: Run,
    private readonly isCommand = false,
  ) {}

  get hasFailed(): boolean {
    return this.#errors.length > 0 || this.#isAborted;
  }

  get hasConverted(): boolean {
    return this.#counts.converted + this.#counts.restored > 0;
  }

  /** Whether no further file may be begun. */
  get mustStop(): boolean {
    return this.#isAborted || (this.hasFailed && !this.run.keepGoing);
  }

  expect(files: number): void {
    this.#total += files;
  }

  explain(file: string, reason: string): void {
    this.run.reporter.explain?.(this.task, file, reason);
  }

  warn(warning: SluiceError): void {
    this.run.reporter.warning(warning);
  }

  count(what: 'converted' | 'restored' | 'unchanged', files = 1): void {
    this.#counts[what] += files;
  }

  /** Tells a watch of layouts and includes, by absolute path. */
  uses(files: Uses): void {
    this.run.watch?.uses(this.task, files);
  }

  dependsOn(reads: () => WatchedRead[]): void {
    this.run.watch?.dependsOn(this.task, reads());
  }

  removed(file: string, reason = 'it has no source any more'): void {
    this.#counts.removed++;
    this.explain(file, `removed, as ${reason}`);
    this.run.watch?.wrote(this.task, file);
  }

  add({ outputs, uses, warnings, error }: Result): void {
    const { watch } = this.run;
    warnings?.forEach((warning) => this.warn(warning));
    if (uses) this.uses(uses);
    if (watch) for (const { path, changed, wrote } of outputs) if (changed) watch.wrote(this.task, path, wrote?.[0]);
    if (error) this.fail(error);
  }

  fail(cause: unknown): void {
    const error = this.#naming(locate(cause, {}));
    this.#counts.failed++;
    this.#errors.push(error);
    if (this.run.keepGoing) this.run.reporter.failure?.(error);
  }

  /** The task as a whole has failed, or was interrupted. */
  abort(): void {
    this.#isAborted = true;
  }

  /** `share` is how much of the file in hand is done. */
  progress(share = 0): void {
    const { converted, restored, unchanged, failed } = this.#counts;
    this.run.reporter.progress?.(this.task, converted + restored + unchanged + failed + share, this.#total);
  }

  /** Throws if any file failed. */
  finish(): Summary {
    const errors = this.#errors;
    if (this.mustStop) throw errors[0];
    const summary = { ...this.#counts, milliseconds: Date.now() - this.#started };
    this.run.reporter.finished?.(this.task, summary);
    if (this.hasFailed) throw severalFailed(errors, `${errors.length} of ${this.#total} files failed`);
    return summary;
  }

  #naming(error: SluiceError): SluiceError {
    const { code, reason, plugin, fileName, lineNumber, column, cause } = error;
    if (this.isCommand || plugin === PACKAGE) return error;
    const named = reason.replace(/$/m, () => ` (${plugin}, in task ${this.task})`);
    return new SluiceError(code, named, { plugin, fileName, lineNumber, column, cause });
  }
}

/** Stands for errors that were each reported already. Failed checks alone are still only a failed check. */
export function severalFailed(errors: SluiceError[], reason: string): SluiceError {
  const code = errors.every((error) => error.code === 'EXPECT') ? 'EXPECT' : 'TASK';
  return new SluiceError(code, reason, { cause: new AggregateError(errors) });
}
