import { ByteSink } from '../../core/byte-sink.js';
import fs from '../../core/fs.js';
import { displayPath, forwardSlashes, printable } from '../../core/wording.js';
import { ExistingFile } from '../../files/existing-file.js';
import { textOf, unifiedDiff } from '../../files/unified-diff.js';
import type { Reporter } from '../run.js';
import type { Place, Written } from '../unit.js';
import type { Origin, PendingOutput, Writer } from './target.js';

const LARGEST_DIFF = 8 * 1024 * 1024;

export interface DiffOptions {
  /** That of the text, where the steps were told one. */
  encoding?: string;
  /** The file that an output would replace, and the permissions that it would get if they are the target's to set. */
  resolve(place: Place, origin: Origin): { path: string; mode?: number };
}

/** The writer of a dry run. It prints each difference as soon as it is known, so memory stays flat. */
export function diffWriter(reporter: Reporter, options: DiffOptions): Writer {
  return {
    open(place, origin) {
      const { path, mode } = options.resolve(place, origin);
      return new Comparison(path, mode, options.encoding, reporter);
    },
  };
}

export const nameInDiff = (file: string): string => printable(forwardSlashes(displayPath(file)));

class Comparison implements PendingOutput {
  size = 0;
  readonly #existing?: ExistingFile;
  readonly #kept = new ByteSink();
  #isSame = true;

  constructor(
    private readonly path: string,
    private readonly mode: number | undefined,
    private readonly encoding: string | undefined,
    private readonly reporter: Reporter,
  ) {
    this.#existing = ExistingFile.at(path);
  }

  write(chunk: Buffer): void {
    this.#isSame &&= this.#existing?.continuesWith(chunk) ?? false;
    // A group of outputs waits together, and must not hold a descriptor each.
    this.#existing?.close();
    if ((this.size += chunk.length) <= LARGEST_DIFF) this.#kept.append(chunk);
  }

  close(): void {}

  commit(): Written {
    const change = this.#isSame && this.#existing?.isUsedUp ? this.#describeMode() : this.#describeContents();
    if (change) this.reporter.wouldChange?.(change);
    return { path: this.path, changed: change !== undefined };
  }

  [Symbol.dispose](): void {
    this.#existing?.close();
  }

  #describeMode(): string | undefined {
    const [before, after] = [this.#existing!.stats.mode & 0o7777, this.mode];
    if (after === undefined || after === before) return undefined;
    return `${nameInDiff(this.path)} would change its mode from ${before.toString(8)} to ${after.toString(8)}\n`;
  }

  #describeContents(): string {
    const existing = this.#existing;
    const name = nameInDiff(this.path);
    const plainly = (why: string): string => `${name} would be ${existing ? 'changed' : 'created'} (${why})\n`;
    if (Math.max(this.size, existing?.stats.size ?? 0) > LARGEST_DIFF) return plainly('too large for a diff');
    const before = existing ? textOf(fs.readFileSync(this.path), this.encoding) : '';
    const after = textOf(this.#kept.take(), this.encoding);
    if (before === undefined || after === undefined) return plainly('binary');
    if (before === after) return plainly(existing ? 'only in its encoding' : 'empty');
    return unifiedDiff(existing ? name : '/dev/null', name, before, after);
  }
}
