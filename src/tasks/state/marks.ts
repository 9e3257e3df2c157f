import type { Hash } from 'node:crypto';
import fs from 'node:fs';
import { passThrough } from '../../convert/converter.js';
import { lazy } from '../../convert/lazy.js';
import { pump } from '../../files/pump.js';
import { hasStamp, stampOf, statsIfAny } from './stamps.js';

const crypto = lazy<typeof import('node:crypto')>('node:crypto');

/**
 * What a file held. Only the hash decides; the rest spares the hashing while the file is evidently untouched.
 * The change time is what makes that safe: unlike the modification time, no program can set it back.
 */
export type Mark = [hash: string, size?: number, modified?: number, changed?: number, inode?: number];

export const newHash = (): Hash => crypto().createHash('sha256');
export const digestOf = (hash: Hash): string => hash.digest('base64url').slice(0, 22);
export const hashOf = (data: string | Buffer): string => digestOf(newHash().update(data));

export const markOf = (hash: string, stats: fs.Stats): Mark => [hash, ...stampOf(stats)];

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
    const hash = newHash();
    fd = fs.openSync(file, 'r');
    await pump(fd, stats.size, passThrough, { write: (chunk) => void hash.update(chunk) }, {});
    return trusted(markOf(digestOf(hash), stats), takenAt);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
