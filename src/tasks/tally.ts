import { SluiceError } from '../core/error.js';
import { displayPath, printable } from '../core/wording.js';
import type { Outcome } from './convert-file.js';
import type { Run } from './run.js';
import type { Uses } from './state/used-files.js';

/** Counts what becomes of one task's files, tells the reporter, and decides how the task ends. */
export class Tally {
  readonly #counts = { converted: 0, unchanged: 0, removed: 0, failed: 0 };
  readonly #started = Date.now();
  readonly #errors: { file: string; error: SluiceError }[] = [];
  readonly #previews: { file: string; preview: string }[] = [];
  #total = 0;

  constructor(
    private readonly task: string,
    private readonly run: Run,
    private readonly inPlace: boolean,
  ) {}

  expect(files: number): void {
    this.#total += files;
  }

  explain(file: string, reason: string): void {
    this.run.reporter.explain?.(this.task, file, reason);
  }

  skipped(files = 1, found = false): void {
    this.#counts.unchanged += files;
    if (found) this.run.reporter.found?.();
  }

  /** Tells a watch of layouts and includes, by absolute path. */
  uses(files: Uses): void {
    this.run.observer?.uses(this.task, files);
  }

  removed(file: string): void {
    this.#counts.removed++;
    this.explain(file, 'removed, as it has no source any more');
    if (this.run.dryRun) this.#previews.push({ file, preview: `${printable(displayPath(file))} would be removed\n` });
    else this.run.observer?.wrote(this.task, file);
  }

  add(file: string, { error, warnings, found, changed, preview, read, wrote, uses }: Outcome): void {
    const { reporter, observer, keepGoing, dryRun } = this.run;
    warnings?.forEach((warning) => reporter.warning(warning));
    if (found) reporter.found?.();
    if (uses) this.uses(uses);
    if (preview) this.#previews.push({ file, preview });
    if (error) this.#errors.push({ file, error });
    if (error && keepGoing) reporter.failure?.(error);
    if (changed && !dryRun) observer?.wrote(this.task, file, wrote ?? read);
    const isIdle = !changed && (this.inPlace || dryRun);
    this.#counts[error ? 'failed' : isIdle ? 'unchanged' : 'converted']++;
    this.progress(0);
  }

  progress(share: number): void {
    const { converted, unchanged, failed } = this.#counts;
    this.run.reporter.progress?.(this.task, converted + unchanged + failed + share, this.#total);
  }

  /** Throws if any file failed. */
  finish({ summary = true } = {}): void {
    const { reporter, keepGoing } = this.run;
    for (const { preview } of this.#previews.sort(byFile)) reporter.wouldChange?.(preview);
    const errors = this.#errors.sort(byFile).map(({ error }) => error);
    if (errors.length > 0 && !keepGoing) throw errors[0];
    if (summary) reporter.finished?.(this.task, { ...this.#counts, milliseconds: Date.now() - this.#started });
    if (errors.length > 0) throw severalFailed(errors, `${errors.length} of ${this.#total} files failed`);
  }
}

/** Threads finish in any order; this gives one that is the same every time. */
const byFile = (a: { file: string }, b: { file: string }): number => (a.file < b.file ? -1 : 1);

/** Stands for errors that were each reported already. Failed checks alone are still only a failed check. */
export function severalFailed(errors: SluiceError[], reason: string): SluiceError {
  const code = errors.every((error) => error.code === 'EXPECT') ? 'EXPECT' : 'TASK';
  return new SluiceError(code, reason, { cause: new AggregateError(errors) });
}
