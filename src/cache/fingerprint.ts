import type { Hash } from 'node:crypto';
import { passThrough, type ChunkWriter } from '../core/converter.js';
import fs, { type Stats } from '../core/fs.js';
import { lazy } from '../core/lazy.js';
import { statsIfAny } from '../files/paths.js';
import { pump } from '../files/pump.js';

const crypto = lazy<typeof import('node:crypto')>('node:crypto');

/** While these stay the same, a file is untouched. Unlike the modification time, the change time cannot be set back. */
export type StatSignature = [size: number, modified: number, changed: number, inode: number];

/** What a file held. The hash and the mode decide; the stat signature only spares the hashing. */
export type Fingerprint = [hash: string, mode: number, ...signature: StatSignature | []];

/** The longest tick of a file system that tells times finer than seconds. */
export const TICK_MS = 20;

const HASH_LENGTH = 22;

export const hashOf = (data: string | Buffer): string =>
  crypto().hash('sha256', data, 'base64url').slice(0, HASH_LENGTH);

/** Most files are one chunk, for which a `Hash` object would cost as much as the hashing. */
export class Hasher implements ChunkWriter {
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

export const signatureOf = ({ size, mtimeMs, ctimeMs, ino }: Stats): StatSignature => [size, mtimeMs, ctimeMs, ino];

export function fingerprintOf(hash: string, { mode, size, mtimeMs, ctimeMs, ino }: Stats): Fingerprint {
  return [hash, mode & 0o7777, size, mtimeMs, ctimeMs, ino];
}

/**
 * File times move in ticks, so a second edit within the tick of the first changes none of them.
 * A fingerprint that was taken that soon loses its stat signature.
 */
export function trusted(fingerprint: Fingerprint, takenAt: number): Fingerprint {
  const changed = fingerprint[4] ?? 0;
  const tick = changed % 1000 === 0 ? 2000 : TICK_MS;
  return takenAt - changed > tick ? fingerprint : [fingerprint[0], fingerprint[1]];
}

/** Whether a file has the stat signature that starts at `at` in a list. */
export function hasSignature(file: string, list: ArrayLike<unknown>, at: number): boolean {
  const stats = list[at] === undefined ? undefined : statsIfAny(file);
  return (
    stats !== undefined &&
    stats.size === list[at] &&
    stats.mtimeMs === list[at + 1] &&
    stats.ctimeMs === list[at + 2] &&
    stats.ino === list[at + 3]
  );
}

export const isUntouched = (file: string, known: Fingerprint): boolean => hasSignature(file, known, 2);

/** Returns `known` itself if the file is untouched, and `undefined` if the file cannot be read. */
export async function currentFingerprint(file: string, known?: Fingerprint): Promise<Fingerprint | undefined> {
  if (known && isUntouched(file, known)) return known;
  const takenAt = Date.now();
  const stats = statsIfAny(file);
  if (!stats?.isFile()) return undefined;
  let fd: number | undefined;
  try {
    const hash = new Hasher();
    fd = fs.openSync(file, 'r');
    await pump(fd, stats.size, passThrough, hash, {});
    return trusted(fingerprintOf(hash.digest(), stats), takenAt);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
