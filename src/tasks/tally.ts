import { SluiceError } from '../convert/error.js';
import type { Outcome } from './convert-file.js';
import type { Run } from './run.js';

/** Counts one task's outcomes, passes them to the reporter, and decides how the task ends. */
export class Tally {
  readonly #counts = { converted: 0, unchanged: 0, failed: 0 };
  readonly #started = Date.now();
  readonly #errors: { order: string; error: SluiceError }[] = [];
  readonly #previews: { order: string; preview: string }[] = [];
  #total = 0;

  constructor(
    private readonly task: string,
    private readonly run: Run,
    private readonly inPlace: boolean,
  ) {}

  expect(files: number): void {
    this.#total = files;
  }

  /** Threads finish in any order; `order` restores one that is the same every time. */
  add(order: string, { error, warnings, found, changed, preview }: Outcome): void {
    const { reporter, keepGoing, dryRun } = this.run;
    warnings?.forEach((warning) => reporter.warning(warning));
    if (found) reporter.found?.();
    if (preview) this.#previews.push({ order, preview });
    if (error) this.#errors.push({ order, error });
    if (error && keepGoing) reporter.failure?.(error);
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
    for (const { preview } of this.#previews.sort(byOrder)) reporter.wouldChange?.(preview);
    const errors = this.#errors.sort(byOrder).map(({ error }) => error);
    if (errors.length > 0 && !keepGoing) throw errors[0];
    if (summary) reporter.finished?.(this.task, { ...this.#counts, milliseconds: Date.now() - this.#started });
    if (errors.length > 0) throw severalFailed(errors, `${errors.length} of ${this.#total} files failed`);
  }
}

const byOrder = (a: { order: string }, b: { order: string }): number => (a.order < b.order ? -1 : 1);

/** Stands for errors that were each reported already. Failed checks alone are still only a failed check. */
export function severalFailed(errors: SluiceError[], reason: string): SluiceError {
  const code = errors.every((error) => error.code === 'EXPECT') ? 'EXPECT' : 'TASK';
  return new SluiceError(code, reason, { cause: new AggregateError(errors) });
}
