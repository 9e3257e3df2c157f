import { inspect } from 'node:util';
import type { Colors } from 'picocolors/types.js';
import { reasonOf, type SluiceError } from '../core/error.js';
import { lazy } from '../core/lazy.js';
import { displayPath, printable } from '../core/wording.js';
import { describeChange, type FileChange, writePatch } from '../files/patch.js';
import type { Reporter, Summary } from '../run/run.js';
import { EXIT } from './exit-codes.js';
import type { RunFlags } from './flags.js';
import { isTerminal } from './is-terminal.js';
import { ProgressBar } from './progress-bar.js';
import { giveUp, writeBlocking } from './stdout.js';

const picocolors = lazy<typeof import('picocolors')>('picocolors');

const PLAIN = {
  isColorSupported: false,
  bold: String,
  dim: String,
  red: String,
  green: String,
  yellow: String,
  cyan: String,
};

export function colours(fd: number): Pick<Colors, keyof typeof PLAIN> {
  return isTerminal(fd) && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
    ? picocolors().createColors(true)
    : PLAIN;
}

/** Puts what happens into words: results on stdout, all else on stderr. */
export class Terminal implements Reporter {
  hasChanges = false;
  hasFinishedAny = false;
  /** Otherwise summaries are for terminals only. */
  alwaysSummarises = false;
  /** In the files that have changed since the last summary. */
  replacements = 0;
  #flags: RunFlags = {};
  #bar?: ProgressBar;
  readonly #reported = new WeakSet<object>();

  configure(flags: RunFlags): void {
    this.#flags = flags;
    if (!flags.quiet && isTerminal(2) && process.env.TERM !== 'dumb') this.#bar = new ProgressBar(process.stderr);
  }

  warning(warning: SluiceError): void {
    if (!this.#flags.quiet) this.#say(`${colours(2).yellow('warning:')} ${warning.message}`);
  }

  /** Several tasks may fail by one error, which is told once. */
  failure(error: unknown): void {
    if (error instanceof Object && this.#reported.has(error)) return;
    if (error instanceof Object) this.#reported.add(error);
    const hasPlace = (error as Partial<SluiceError> | undefined)?.fileName !== undefined;
    this.#say(hasPlace ? reasonOf(error) : `${colours(2).red('sluice:')} ${reasonOf(error)}`);
    if (this.#flags.verbose) this.#say(inspect(error, { depth: 3 }));
  }

  explain(task: string, file: string, reason: string): void {
    if (this.#flags.explain) this.#say(printable(`${task}  ${displayPath(file)}: ${reason}`));
  }

  waiting(task: string): void {
    if (!this.#flags.quiet) this.#say(`${printable(task)}  waiting for another run of it to end`);
  }

  watching(): void {
    if (!this.#flags.quiet) this.#say(colours(2).dim('watching for changes'));
  }

  wouldChange(change: FileChange): void {
    this.hasChanges = true;
    // The verdict stands even if the reader leaves before the end.
    if (this.#flags.check) process.exitCode ??= EXIT.refused;
    this.clearProgress();
    if (isTerminal(1)) describeChange(change, (text) => this.print(coloured(text)));
    else writePatch(change, writeBlocking);
  }

  print(text: string): void {
    if (!process.stdout.listeners('error').includes(giveUp)) process.stdout.on('error', giveUp);
    this.clearProgress();
    process.stdout.write(text);
  }

  /** A check that passes must not seem to cover more than it does. */
  leftOut(task: string, reason: string): void {
    if (this.#flags.check ?? !this.#flags.quiet) this.#say(`${printable(task)}  not run: ${reason}`);
  }

  progress(task: string, done: number, total: number): void {
    this.#bar?.update(task, done, total);
  }

  downloading(name: string, received: number, total?: number): void {
    this.#bar?.download(name, received, total);
  }

  finished(task: string, { milliseconds, ...counts }: Summary): void {
    const { replacements } = this;
    this.replacements = 0;
    this.hasFinishedAny = true;
    if (this.#flags.quiet || !(this.alwaysSummarises || isTerminal(2))) return;
    const isDry = this.#flags.dryRun ?? this.#flags.check;
    const parts = Object.entries(counts)
      .filter(([what, count]) => count > 0 || what === 'converted')
      .map(([what, count]) => `${withCommas(count)} ${isDry && what === 'converted' ? 'would change' : what}`);
    if (replacements > 0) parts.push(`${withCommas(replacements)} replacement${replacements === 1 ? '' : 's'}`);
    this.#summarise(task, parts.join(', '), milliseconds);
  }

  ran(task: string, milliseconds: number): void {
    if (!this.#flags.quiet) this.#summarise(task, 'done', milliseconds);
  }

  clearProgress(): void {
    this.#bar?.clear();
  }

  #summarise(task: string, outcome: string, milliseconds: number): void {
    const { bold, dim } = colours(2);
    this.#say(`${bold(printable(task))}  ${outcome}  ${dim(`${(milliseconds / 1000).toFixed(1)} s`)}`);
  }

  #say(line: string): void {
    this.clearProgress();
    if (!process.stderr.listeners('error').includes(carryOn)) process.stderr.on('error', carryOn);
    process.stderr.write(`${line}\n`);
  }
}

/** The work goes on when the reader of its messages has left. */
function carryOn(): void {}

/** `toLocaleString` would load ICU's number formats, which takes longer than a small task. */
const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

function coloured(diff: string): string {
  const { red, green, cyan } = colours(1);
  const paints: Record<string, ((line: string) => string) | undefined> = { '-': red, '+': green, '@': cyan };
  return diff.replace(/[^\n]+/g, (line) => (paints[line[0]] ?? String)(line.replace(/[^\t\r]+|\r(?!$)/g, printable)));
}
