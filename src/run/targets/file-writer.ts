import { fingerprintOf, Hasher } from '../../cache/fingerprint.js';
import { appendToJournal } from '../../cache/journal.js';
import { ByteSink } from '../../core/byte-sink.js';
import { CHUNK_SIZE } from '../../core/converter.js';
import { SluiceError } from '../../core/error.js';
import fs, { type Stats } from '../../core/fs.js';
import { AtomicFile } from '../../files/atomic-file.js';
import { overwritesSource } from '../../files/output-folder.js';
import { keyIn, realPath, statsIfAny } from '../../files/paths.js';
import type { Place, Written } from '../unit.js';
import type { Origin, PendingOutput, WriteOptions, Writer } from './target.js';

/** An output up to this size waits in memory until its group is written. */
const LARGEST_HELD = 2 * CHUNK_SIZE;

export const fileWriter = (options: WriteOptions): Writer =>
  options.dest === undefined ? inPlaceWriter(options) : folderWriter(options, options.dest);

function folderWriter(options: WriteOptions, dest: string): Writer {
  const { writer, cwd, config, journal } = options;
  return {
    options,
    open(place, origin, allocate) {
      if (!place.isNew) refuseLinkToOutput(origin, place.path);
      const settings = { writer, mode: origin.mode ?? origin.stats?.mode, isNew: place.isNew };
      return new FileOutput(place, origin, () => new AtomicFile(place.path, settings), config !== '', allocate);
    },
    // If the run is killed, the next one knows these files for ours.
    announce(outputs: FileOutput[]) {
      if (!journal) return;
      const former = outputs.map(({ place, hash }) => ({
        path: keyIn(cwd, place.path),
        wrote: [hash!, 0] as [string, number],
        source: place.key,
        dest,
      }));
      appendToJournal(journal, { former });
    },
  };
}

function inPlaceWriter(options: WriteOptions): Writer {
  const { writer, config, journal } = options;
  return {
    options,
    open(place, origin, allocate) {
      const open = (): AtomicFile => new AtomicFile(realPath(place.path), { writer, mode: origin.mode, durable: true });
      return new FileEdit(place, origin, open, config !== '', allocate);
    },
    // The new content's hash is on disk before the content is, so no crash can make an edit happen twice.
    announce(outputs: FileOutput[]) {
      const edits = outputs
        .filter(({ changed }) => changed)
        .map(({ place, origin, hash }) => ({ source: place.key, config, from: origin.hash(), to: hash! }));
      if (journal && edits.length > 0) appendToJournal(journal, { edits }, true);
    },
  };
}

class FileOutput implements PendingOutput {
  size = 0;
  changed = false;
  hash?: string;
  readonly #held: ByteSink;
  readonly #hasher?: Hasher;
  #file?: AtomicFile;

  constructor(
    readonly place: Place,
    readonly origin: Origin,
    private readonly open: () => AtomicFile,
    isHashed: boolean,
    allocate?: (size: number) => Buffer,
  ) {
    this.#held = new ByteSink(allocate);
    if (isHashed) this.#hasher = new Hasher();
  }

  write(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size <= LARGEST_HELD) return this.#held.append(chunk);
    this.#pass(this.#held.take());
    this.#pass(chunk);
  }

  close(): Promise<void> | void {
    const rest = this.#held.take();
    if (!this.#file && this.isSource?.(rest)) return void (this.hash = this.origin.hash());
    this.#pass(rest, true);
    this.hash = this.#hasher?.digest();
    const changed = this.#file!.closeInBackground();
    if (typeof changed !== 'boolean') return changed.then(() => void (this.changed = true));
    this.changed = changed;
  }

  /** Whether these bytes are known to be at the output's place already. */
  protected isSource?(bytes: Buffer): boolean;

  commit(): Written {
    const stats = this.#file?.commit() ?? this.origin.stats!;
    const wrote = this.hash === undefined ? undefined : fingerprintOf(this.hash, stats);
    return { path: this.place.path, changed: this.changed, wrote };
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }

  #pass(chunk: Buffer, isLast = false): void {
    this.#file ??= this.open();
    if (chunk.length === 0) return;
    this.#hasher?.write(chunk, isLast);
    this.#file.write(chunk);
  }
}

class FileEdit extends FileOutput {
  protected override isSource(bytes: Buffer): boolean {
    return this.origin.bytes?.equals(bytes) ?? false;
  }

  override commit(): Written {
    const { stats } = this.origin;
    if (this.changed && stats && !isSameVersion(stats, fs.statSync(this.place.path))) {
      throw new SluiceError('IO', 'another program changed it during the edit, so it is left as that program wrote it');
    }
    return { ...super.commit(), replaced: this.origin.hash() };
  }
}

/** Not by the change time, which also moves when we replace another hard link to the file. */
function isSameVersion(before: Stats, now: Stats): boolean {
  return (
    now.mtimeMs === before.mtimeMs && now.size === before.size && now.ino === before.ino && now.mode === before.mode
  );
}

/** A source may be a symlink to its own output, which a claim by name cannot see. */
export function refuseLinkToOutput({ path, stats }: Origin, output: string): void {
  const existing = stats && statsIfAny(output);
  if (!existing || existing.ino !== stats.ino || existing.dev !== stats.dev) return;
  if (!fs.lstatSync(output).isSymbolicLink() && realPath(path) === realPath(output))
    throw overwritesSource(path, output);
}
