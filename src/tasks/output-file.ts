import fs from 'node:fs';
import { SluiceError } from '../core/error.js';
import { AtomicFile } from '../files/atomic-file.js';
import { realPath } from '../files/paths.js';
import { Preview } from '../files/preview.js';
import { appendToJournal } from './state/journal.js';
import { Hasher, type Mark, markOf } from './state/marks.js';

/** How a task's outputs are written. Plain data, so that it can go to a worker. */
export interface Delivery {
  writer: string;
  inPlace: boolean;
  dryRun: boolean;
  /** For showing text in a dry run. */
  encoding?: string;
  /** Set when the run keeps state, for which files have to be hashed. */
  recipe?: string;
  /** Hears of outputs before they take effect. */
  journal?: string;
  collectsImages?: boolean;
}

export interface Place {
  target: string;
  /** The source's name in the state. */
  key: string;
  /** There was no file at `target` when the run began. */
  isNew?: boolean;
}

export interface Delivered {
  /** Whether the bytes on disk changed, or in a dry run would have. */
  changed: boolean;
  /** In a dry run: the change, for a person to read. */
  preview?: string;
  /** For the state: see `Entry`. */
  read?: Mark;
  wrote?: Mark;
}

/** Where every route ends: a file that is replaced atomically, or in a dry run only compared. */
export class OutputFile implements Disposable {
  readonly #file: AtomicFile | Preview;
  readonly #hash?: Hasher;

  /** `source` is how the source stood when it was read. */
  constructor(
    private readonly place: Place,
    private readonly delivery: Delivery,
    private readonly source: fs.Stats | undefined,
  ) {
    const { writer, inPlace, dryRun, encoding, recipe } = delivery;
    const path = inPlace ? realPath(place.target) : place.target;
    this.#file = dryRun
      ? new Preview(path, encoding)
      : new AtomicFile(path, { writer, mode: source?.mode, durable: inPlace, isNew: place.isNew });
    if (recipe !== undefined && !dryRun) this.#hash = new Hasher();
  }

  write(chunk: Buffer, isLast?: boolean): void {
    this.#hash?.write(chunk, isLast);
    this.#file.write(chunk);
  }

  finish(): Delivered {
    if (this.#file instanceof Preview) return this.#file.finish();
    const hash = this.#hash?.digest();
    const { inPlace } = this.delivery;
    const changed = this.#file.close();
    if (changed && inPlace) this.#beforeEdit(hash);
    const stats = this.#file.commit();
    if (hash === undefined) return { changed };
    return inPlace ? { changed, read: [hash] } : { changed, wrote: markOf(hash, stats) };
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  /** The new content's hash is on disk before the content is, so no crash can make the edit happen twice. */
  #beforeEdit(hash: string | undefined): void {
    const { journal, recipe } = this.delivery;
    if (journal) appendToJournal(journal, { edited: { source: this.place.key, recipe: recipe!, read: [hash!] } }, true);
    if (this.source && !isSameVersion(this.source, fs.statSync(this.place.target))) {
      throw new SluiceError('IO', 'another program changed it during the edit, so it is left as that program wrote it');
    }
  }
}

/** Not by the change time, which also moves when we replace another hard link to the file. */
function isSameVersion(before: fs.Stats, now: fs.Stats): boolean {
  return (
    now.mtimeMs === before.mtimeMs && now.size === before.size && now.ino === before.ino && now.mode === before.mode
  );
}
