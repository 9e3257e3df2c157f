import type { Hash } from 'node:crypto';
import fs from 'node:fs';
import { passThrough, type ChunkWriter as Sink } from '../../core/converter.js';
import { lazy } from '../../core/lazy.js';
import { pump } from '../../files/pump.js';
import { hasStamp, statsIfAny } from './stamps.js';

const crypto = lazy<typeof import('node:crypto')>('node:crypto');

/**
 * What a file held. Only the hash decides; the rest spares the hashing while the file is evidently untouched.
 * The change time is what makes that safe: unlike the modification time, no program can set it back.
 */
export type Mark = [hash: string, size?: number, modified?: number, changed?: number, inode?: number];

const HASH_LENGTH = 22;

export const hashOf = (data: string | Buffer): string =>
  crypto().hash('sha256', data, 'base64url').slice(0, HASH_LENGTH);

/** Most files are one chunk, for which a `Hash` object would cost as much as the hashing. */
export class Hasher implements Sink {
  #hash?: Hash;
  #ofOnlyChunk?: string;

  write(chunk: Buffer, isLast?: boolean): void {
    if (isLast && !this.#hash) this.#ofOnlyChunk = hashOf(chunk);
    else (this.#hash ??= crypto().createHash('sha256')).update(chunk);
  }

  digest(): string {
    return this.#ofOnlyChunk ?? this.#hash?.digest('base64url').slice(0, HASH_LENGTH) ?? hashOf('');
  }
}

export function markOf(hash: string, { size, mtimeMs, ctimeMs, ino }: fs.Stats): Mark {
  return [hash, size, mtimeMs, ctimeMs, ino];
}

/** The longest tick of a file system that tells times finer than seconds. */
export const TICK_MS = 20;

/**
 * File times move in ticks, so a second edit within the tick of the first changes none of them.
 * A mark that was taken that soon keeps only its hash.
 */
export function trusted(mark: Mark, takenAt: number): Mark {
  const changed = mark[3] ?? 0;
  const tick = changed % 1000 === 0 ? 2000 : TICK_MS;
  return takenAt - changed > tick ? mark : [mark[0]];
}

export function isUntouched(file: string, mark: Mark | undefined): boolean {
  return mark?.[1] !== undefined && hasStamp(file, mark, 1);
}

/** The mark of a file as it is now, or nothing if it cannot be read. `known` is returned if it evidently still holds. */
export async function currentMark(file: string, known?: Mark): Promise<Mark | undefined> {
  if (isUntouched(file, known)) return known;
  const takenAt = Date.now();
  const stats = statsIfAny(file);
  if (!stats?.isFile()) return undefined;
  let fd: number | undefined;
  try {
    const hash = new Hasher();
    fd = fs.openSync(file, 'r');
    await pump(fd, stats.size, passThrough, hash, {});
    return trusted(markOf(hash.digest(), stats), takenAt);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
