import { ByteSink } from '../../core/byte-sink.js';
import { NOTHING } from '../../core/converter.js';
import fs, { type Stats } from '../../core/fs.js';
import { ExistingFile } from '../../files/existing-file.js';
import type { FileVersion } from '../../files/patch.js';
import type { Reporter } from '../run.js';
import type { Place, Written } from '../unit.js';
import type { Origin, PendingOutput, Writer } from './target.js';

const LARGEST_DIFF = 8 * 1024 * 1024;

// Memory is used again for each file: the collector lets dead buffers pile up by the tens of megabytes.
const onDisk = new ByteSink();
let spare: ByteSink | undefined;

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

class Comparison implements PendingOutput {
  size = 0;
  readonly #existing?: ExistingFile;
  #kept?: ByteSink;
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
    if ((this.size += chunk.length) <= LARGEST_DIFF) (this.#kept ??= takeSink()).append(chunk);
  }

  close(): void {}

  commit(): Written {
    const { path, mode, encoding } = this;
    const stats = this.#existing?.stats;
    const keepsBytes = this.#isSame && this.#existing?.isUsedUp;
    const changed = !keepsBytes || (mode !== undefined && mode !== permissions(stats!));
    if (changed) {
      const before = stats && (keepsBytes ? { mode: permissions(stats) } : versionOnDisk(path, stats));
      const after = { bytes: this.size <= LARGEST_DIFF ? (this.#kept?.take() ?? NOTHING) : undefined, mode };
      this.reporter.wouldChange?.({ path, before, after, keepsBytes, encoding });
    }
    this.#release();
    return { path, changed };
  }

  [Symbol.dispose](): void {
    this.#release();
  }

  #release(): void {
    this.#existing?.close();
    if (!this.#kept) return;
    this.#kept.length = 0;
    if (this.#kept.bytes.length > (spare?.bytes.length ?? 0)) spare = this.#kept;
    this.#kept = undefined;
  }
}

function takeSink(): ByteSink {
  const sink = spare ?? new ByteSink();
  spare = undefined;
  return sink;
}

const permissions = (stats: Stats): number => stats.mode & 0o7777;

/** Its bytes last until the next call. */
export function versionOnDisk(path: string, stats = fs.statSync(path)): FileVersion {
  const mode = permissions(stats);
  if (stats.size > LARGEST_DIFF) return { mode };
  onDisk.length = 0;
  onDisk.reserve(stats.size);
  const fd = fs.openSync(path, 'r');
  try {
    for (let count = 1; count > 0 && onDisk.length < stats.size; onDisk.length += count)
      count = fs.readSync(fd, onDisk.bytes, onDisk.length, stats.size - onDisk.length, null);
  } finally {
    fs.closeSync(fd);
  }
  return { bytes: onDisk.take(), mode };
}
